// Rows become text nodes, and never markup.

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** Near enough to the index's stems to show why a row was found. */
const stemOf = (word) => word.toLowerCase().replace(/(?<=.{3})(?:ing|ed|es|e|s)$/, '');

function marked(text, stems) {
  const isSought = (piece) => piece.length > 2 && stems.has(stemOf(piece));
  return text.split(/([\p{L}\p{N}]+)/u).map((piece) => (isSought(piece) ? element('mark', '', piece) : piece));
}

/** One meaning. Its first word is a link that looks it up. */
export function entryOf({ words, part, gloss }, query) {
  const stems = new Set(
    query
      .split(/[^\p{L}\p{N}]+/u)
      .filter((word) => !/^(the|and|for|that|with|who)$/i.test(word))
      .map(stemOf),
  );
  const [first, ...others] = words.split(', ');
  const [meaning, example] = gloss.split(/[;:] "/);
  const link = Object.assign(element('a', 'word', first), { href: `?${new URLSearchParams({ q: first })}` });
  return element(
    'li',
    '',
    element('h2', '', link, ' ', element('span', 'part', part), ' ', element('span', 'others', others.join(', '))),
    element('p', '', ...marked(meaning, stems)),
    example === undefined ? '' : element('p', 'example', ...marked(`“${example.split('"')[0]}”`, stems)),
  );
}
