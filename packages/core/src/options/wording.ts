// Errors and warnings name options as the library does. SQL and the command pass them through here, so that each of
// their users reads the words that they can type.
import { isPennonError, PennonError } from '../errors.js';
import type { OptionTable } from './setting.js';

/** A surface's words for the library's options, methods and phrases. `null` marks what the surface has no word for. */
export type Vocabulary = Readonly<Record<string, string | null>>;

/** What follows one of these is the user's own name for something, however much it looks like an option. */
const OWN_NAME = /\b(?:columns?|fields?|table|index|namespace|view|tag|branch|key|has|of|not|value|catalog):? ['"`]?$/i;
const OWN_NAMES = /\bcolumns (?:[^ ]+, )*$/;
/** Such a message lists the names that there are. */
const OF_MISSING_NAME = /\bno (?:such )?(?:column|field|index|tag|branch)\b.*(?:Known:|It has:|Did you mean)/s;
/** A plain word could be anything, so it counts only where a message can mean nothing but an option. */
const BEFORE_OPTION = /\b(?:option|Give|needs|takes no) '$|^Unknown .*option '.*Did you mean '$/s;
const AFTER_OPTION = /^'? must be /;
const LOOK_BACK = 2000;

export function vocabularyOf(...tables: readonly OptionTable[]): Vocabulary {
  return Object.fromEntries(
    tables.flatMap((table) => Object.entries(table).map(([name, { key }]) => [name, key ?? name])),
  );
}

/** `typed` is what the user wrote. A word in it is theirs, and stays. */
export function reworded(message: string, vocabulary: Vocabulary, typed = ''): string {
  const wordFor = (name: string): string | null => (Object.hasOwn(vocabulary, name) ? vocabulary[name] : name);
  if (OF_MISSING_NAME.test(message.slice(0, LOOK_BACK))) return message;
  const phrased = Object.entries(vocabulary)
    .filter(([phrase]) => phrase.includes(' '))
    .reduce((text, [phrase, words]) => text.replaceAll(phrase, () => words ?? ''), message);
  const listed = phrased.replace(
    /(?<=^Unknown .{0,80}option '.{0,200}'\. Known: )[\w, ]+$/,
    (names) =>
      names
        .split(', ')
        .flatMap((name) => wordFor(name) ?? [])
        .join(', ') || 'none',
  );
  return listed.replace(
    /(?<=^|'|: )[a-z]+(?='| must be )|(?<![\w./\\-])[a-z]+[A-Z]\w*(?![\w/\\]|\.\w)/g,
    (name, at: number) => {
      const word = wordFor(name);
      if (word === null || word === name || new RegExp(`(?<![\\w-])${name}\\b`, 'i').test(typed)) return name;
      const before = listed.slice(Math.max(0, at - LOOK_BACK), at);
      if (!/[A-Z]/.test(name) && !BEFORE_OPTION.test(before) && !AFTER_OPTION.test(listed.slice(at + name.length)))
        return name;
      const isOwn = OWN_NAMES.test(before) || (OWN_NAME.test(before) && !/(?:one|bounds) of '$/.test(before));
      return isOwn ? name : word;
    },
  );
}

/** The error itself, unless it is Pennon's and its words change. */
export function rewordedError(error: unknown, vocabulary: Vocabulary, typed?: string): unknown {
  if (!isPennonError(error)) return error;
  const message = reworded(error.message, vocabulary, typed);
  if (message === error.message) return error;
  return new PennonError(error.code, message, { cause: error, retryable: error.retryable });
}
