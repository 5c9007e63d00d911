const TRUE_WORDS = new Set([
  'true',
  'wahr',
  'vrai',
  'verdadero',
  'verdadeiro',
  'vero',
  'waar',
  'истина',
  'yes',
  'y',
  't',
]);
const FALSE_WORDS = new Set(['false', 'falsch', 'faux', 'falso', 'onwaar', 'ложь', 'no', 'n', 'f']);

const MISSING =
  /^\s*(?:n\/?a|n\.a\.|<na>|null|nil|none|nat|\\n|-{1,2}|[–—.?]|#(?:n\/a|name\?|(?:div\/0|value|ref|num|null)!))?\s*$/i;

export function readBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if (TRUE_WORDS.has(word)) return true;
  return FALSE_WORDS.has(word) ? false : undefined;
}

/** A column of only `NO` or only `F` may well be a country or a sex. */
export function isClearBoolean(text: string): boolean {
  return /^\s*(?:true|false)\s*$/i.test(text);
}

/** What stands for a missing value among numbers, dates and booleans. Among text it is text: `NA` is Namibia. */
export function isMissingMarker(text: string): boolean {
  return text.length < 12 && MISSING.test(text);
}
