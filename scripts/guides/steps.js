// Reads a guide as the steps that its reader takes.

const BLOCK = /^```(\w+)(?: ([\w-]+))?\n(.*?)^```$/gms;

/**
 * | In the guide | Step |
 * |---|---|
 * | `sh` | Commands that succeed. With `fails` they must fail, and with `keeps-running` they hold the first terminal. |
 * | `text` | What the commands before it print. With `first-terminal`, what those that keep running print next. |
 * | Any other block | A file. The paragraph before it says "as `NAME`". |
 * | "Press Ctrl-C" | Stops the commands that keep running. |
 *
 * A block marked `no-run` is passed over.
 */
export function stepsOf(page) {
  const steps = [];
  let end = 0;
  const readProse = (until) => {
    const prose = page.slice(end, until).trim();
    if (/\bPress\sCtrl-C\b/.test(prose)) steps.push({ kind: 'interrupt' });
    return prose.split('\n\n').at(-1);
  };
  for (const { 0: whole, 1: language, 2: mark, 3: text, index } of page.matchAll(BLOCK)) {
    const paragraph = readProse(index);
    end = index + whole.length;
    if (mark === 'no-run') continue;
    if (language === 'sh') steps.push({ kind: mark ?? 'run', commands: text });
    else if (language === 'text' && mark) steps.push({ kind: mark, shown: text });
    else if (language === 'text' && steps.at(-1)?.commands && !steps.at(-1).shown) steps.at(-1).shown = text;
    else {
      const name = /\bas\s`([\w./-]+)`:$/.exec(paragraph)?.[1];
      if (!name) throw new Error(`This block is neither a named file nor the output of a command:\n${text}`);
      steps.push({ kind: 'save', name, text });
    }
  }
  readProse(page.length);
  return steps;
}

/** `…` stands for any text within a line. Columns may be of any width, since their contents vary. */
export function isShown(output, shown) {
  const tidy = (text) => text.replace(/ +$/gm, '').replace(/ {2,}/g, ' ').replace(/-{3,}/g, '--').trim();
  const parts = tidy(shown).split('…');
  const pattern = parts.map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('.*');
  return new RegExp(`^${pattern}$`).test(tidy(output));
}
