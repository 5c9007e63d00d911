import { invalidInput, unsupported } from '../../../errors.js';
import { requirePositive } from '../../../options/counts.js';

const LANGUAGES = [
  ...['Arabic', 'Danish', 'Dutch', 'English', 'Finnish', 'French', 'German', 'Greek', 'Hungarian', 'Italian'],
  ...['Norwegian', 'Portuguese', 'Romanian', 'Russian', 'Spanish', 'Swedish', 'Tamil', 'Turkish'],
] as const;
const BASE_TOKENIZERS = ['simple', 'whitespace', 'raw', 'ngram', 'icu', 'icu/split'] as const;
/** Lance's other tokenizers. */
const LACKING = /^(code|jieba|lindera)(\/|$)/;
const NGRAM_OPTION_NAMES = ['minNgramLength', 'maxNgramLength', 'prefixOnly'] as const;
const MOST_NGRAM_LENGTH = 255;

export type Language = (typeof LANGUAGES)[number];

/** How text becomes the tokens that are searched for. The steps run in the order of these options. */
export interface TokenizerOptions {
  /**
   * `simple` splits at all but letters and digits, `whitespace` at spaces, and `raw` nowhere. `ngram` gives every run of
   * a few characters. `icu` finds words by Unicode's rules, also in scripts without spaces, and `icu/split` splits those as
   * `simple` does. Default: `simple`.
   */
  readonly baseTokenizer?: (typeof BASE_TOKENIZERS)[number];
  /** Default: 3. */
  readonly minNgramLength?: number;
  /** Default: 3. */
  readonly maxNgramLength?: number;
  /** Gives only the n-grams that the text starts with. */
  readonly prefixOnly?: boolean;
  /** Drops words of this many bytes or more. `null` keeps all. Default: 40. */
  readonly maxTokenLength?: number | null;
  /** Default: true. */
  readonly lowerCase?: boolean;
  /** For stems and stop words. Default: `English`. */
  readonly language?: Language | Lowercase<Language>;
  /** Default: true, but for `ngram`. */
  readonly stem?: boolean;
  /** Default: true, but for `ngram`. With `icu` it needs `customStopWords`. */
  readonly removeStopWords?: boolean;
  /** In place of the language's. They are compared with stems. */
  readonly customStopWords?: readonly string[];
  /** Takes the accents off Latin letters. Default: true. */
  readonly asciiFolding?: boolean;
}

export interface TokenizerSettings extends Required<Omit<TokenizerOptions, 'language' | 'customStopWords'>> {
  readonly language: Language;
  readonly customStopWords?: readonly string[];
}

export const TOKENIZER_OPTION_NAMES: readonly (keyof TokenizerOptions)[] = [
  ...(['baseTokenizer', 'language', 'maxTokenLength', 'lowerCase', 'stem', 'removeStopWords'] as const),
  ...(['customStopWords', 'asciiFolding', ...NGRAM_OPTION_NAMES] as const),
];

export function tokenizerSettingsOf(options: TokenizerOptions): TokenizerSettings {
  const { baseTokenizer = 'simple', language = 'English', maxTokenLength = 40, customStopWords } = options;
  const { minNgramLength = 3, maxNgramLength = 3 } = options;
  if (!BASE_TOKENIZERS.includes(baseTokenizer)) {
    const known = BASE_TOKENIZERS.join(', ');
    throw LACKING.test(baseTokenizer)
      ? unsupported(`Pennon does not have the tokenizer '${baseTokenizer}'. It has ${known}`)
      : invalidInput(`'baseTokenizer' must be one of ${known}, not '${baseTokenizer}'`);
  }
  const known = LANGUAGES.find((name) => name.toLowerCase() === String(language).toLowerCase());
  if (known === undefined) throw invalidInput(`'language' must be one of ${LANGUAGES.join(', ')}, not '${language}'`);
  const isNgram = baseTokenizer === 'ngram';
  if (isNgram) requireNgramLengths(minNgramLength, maxNgramLength);
  if (customStopWords !== undefined && !(Array.isArray(customStopWords) && customStopWords.every(isText)))
    throw invalidInput("'customStopWords' must be an array of words");
  const isIcu = baseTokenizer.startsWith('icu');
  if (isIcu && options.removeStopWords === true && customStopWords === undefined) {
    const remedy = "Give 'customStopWords', or turn 'removeStopWords' off";
    throw unsupported(
      `Pennon lacks the stop words of every language that Lance drops with '${baseTokenizer}'. ${remedy}`,
    );
  }
  const hasStopWords = isIcu ? customStopWords !== undefined : !isNgram;
  return {
    baseTokenizer,
    language: known,
    maxTokenLength: maxTokenLength === null ? null : requirePositive('maxTokenLength', maxTokenLength),
    lowerCase: requireBoolean('lowerCase', options.lowerCase ?? true),
    stem: requireBoolean('stem', options.stem ?? !isNgram),
    removeStopWords: requireBoolean('removeStopWords', options.removeStopWords ?? hasStopWords),
    ...(customStopWords && { customStopWords: [...customStopWords] }),
    asciiFolding: requireBoolean('asciiFolding', options.asciiFolding ?? true),
    minNgramLength,
    maxNgramLength,
    prefixOnly: requireBoolean('prefixOnly', options.prefixOnly ?? false),
  };
}

/** For what a user gives. An index of Lance's may record such options, to no effect. */
export function refuseIdleOptions(settings: TokenizerSettings): void {
  const usual = tokenizerSettingsOf({});
  const idle = NGRAM_OPTION_NAMES.find((name) => settings[name] !== usual[name]);
  if (idle !== undefined && settings.baseTokenizer !== 'ngram')
    throw invalidInput(`'${idle}' is only for the baseTokenizer 'ngram'`);
}

export function requireBoolean(name: string, value: boolean): boolean {
  if (typeof value !== 'boolean') throw invalidInput(`'${name}' must be true or false`);
  return value;
}

function requireNgramLengths(least: number, most: number): void {
  if (requirePositive('minNgramLength', least) > requirePositive('maxNgramLength', most))
    throw invalidInput(`'minNgramLength' is ${least}, which is more than the 'maxNgramLength' of ${most}`);
  if (most > MOST_NGRAM_LENGTH) throw invalidInput(`'maxNgramLength' can be at most ${MOST_NGRAM_LENGTH}`);
}

function isText(value: unknown): boolean {
  return typeof value === 'string';
}
