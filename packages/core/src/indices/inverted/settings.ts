import { corrupt, invalidInput, isPennonError, unsupported } from '../../errors.js';
import { isRecord } from '../../options/value-types.js';
import {
  refuseIdleOptions,
  requireBoolean,
  TOKENIZER_OPTION_NAMES,
  type TokenizerOptions,
  type TokenizerSettings,
  tokenizerSettingsOf,
} from './words/options.js';

export interface TextIndexOptions extends TokenizerOptions {
  /** Records where each word is, which phrases need. It makes the index larger. Default: false. */
  readonly withPosition?: boolean;
  /** How many rows are packed together. Lance calls 256 experimental, and rounds lengths in it. Default: 128. */
  readonly blockSize?: 128 | 256;
}

export interface TextSettings extends TokenizerSettings {
  readonly withPosition: boolean;
  readonly blockSize: 128 | 256;
}

/** How a segment's files are encoded. */
export interface Layout {
  readonly blockSize: number;
  readonly hasVarintTails: boolean;
  readonly positions: 'packed' | 'varints' | 'listed';
}

export type Metadata = ReadonlyMap<string, string>;

export const TEXT_OPTION_NAMES: readonly (keyof TextIndexOptions)[] = [
  ...TOKENIZER_OPTION_NAMES,
  'withPosition',
  'blockSize',
];

const CODE_TOKENIZER_KEYS = ['split_identifiers', 'split_on_numerics', 'preserve_original', 'index_operators'];
/** What the keys that describe a layout may say. Any of them may be absent. */
const KNOWN_VALUES: Readonly<Record<string, readonly string[]>> = {
  format_version: ['1', '2', '3'],
  posting_block_size: ['128', '256'],
  posting_tail_codec: ['fixed32_v1', 'varint_delta_v1'],
  positions_layout: ['shared_stream_v2'],
  positions_codec: ['varint_doc_delta_v2', 'packed_delta_v1'],
  token_set_format: ['', 'arrow', 'fst'],
};

export function settingsOf(options: TextIndexOptions): TextSettings {
  const { withPosition = false, blockSize = 128 } = options;
  if (blockSize !== 128 && blockSize !== 256) throw invalidInput(`'blockSize' must be 128 or 256, not '${blockSize}'`);
  return { ...tokenizerSettingsOf(options), withPosition: requireBoolean('withPosition', withPosition), blockSize };
}

/** For the options of a new index. */
export function checkedSettingsOf(options: TextIndexOptions): TextSettings {
  const settings = settingsOf(options);
  refuseIdleOptions(settings);
  if (settings.withPosition && settings.baseTokenizer === 'ngram')
    throw invalidInput("'withPosition' is not for the baseTokenizer 'ngram', whose tokens have no positions");
  return settings;
}

function storedNameOf(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Lance's `params`. */
export function paramsOf(settings: TextSettings): string {
  return JSON.stringify({
    lance_tokenizer: 'text',
    ...Object.fromEntries(TEXT_OPTION_NAMES.map((name) => [storedNameOf(name), settings[name] ?? null])),
    ...Object.fromEntries(CODE_TOKENIZER_KEYS.map((key) => [key, false])),
  });
}

/** Throws `Unsupported` for a tokenizer that Pennon lacks. */
export function settingsInParams(json: string | undefined): TextSettings {
  const params = parsed(json);
  if (!isRecord(params)) throw corrupt('A text index has no settings');
  const kind = params.lance_tokenizer ?? 'text';
  if (kind !== 'text') throw unsupported(`Pennon does not have the tokenizer '${kind}'`);
  const given = TEXT_OPTION_NAMES.map((name) => [name, params[storedNameOf(name)]] as const);
  try {
    return settingsOf(Object.fromEntries(given.filter(([name, value]) => value !== null || name === 'maxTokenLength')));
  } catch (error) {
    throw isPennonError(error, 'InvalidInput') ? unsupported(`its ${error.message}`) : error;
  }
}

export function layoutIn(metadata: Metadata): Layout {
  for (const [key, known] of Object.entries(KNOWN_VALUES)) {
    const value = metadata.get(key) ?? known[0];
    if (!known.includes(value)) throw unsupported(`Pennon does not read its ${key} '${value}'`);
  }
  const isPacked = metadata.get('positions_codec') === 'packed_delta_v1';
  return {
    blockSize: Number(metadata.get('posting_block_size') ?? 128),
    hasVarintTails: metadata.get('posting_tail_codec') === 'varint_delta_v1',
    positions: isPacked ? 'packed' : metadata.has('positions_layout') ? 'varints' : 'listed',
  };
}

export function formatVersionOf({ blockSize }: TextSettings): number {
  return blockSize === 256 ? 3 : 2;
}

/** The layout that Pennon writes. */
export function layoutKeysOf(settings: TextSettings): Map<string, string> {
  const keys = new Map([
    ['format_version', String(formatVersionOf(settings))],
    ['posting_block_size', String(settings.blockSize)],
    ['posting_tail_codec', 'varint_delta_v1'],
  ]);
  if (settings.withPosition) keys.set('positions_layout', 'shared_stream_v2').set('positions_codec', 'packed_delta_v1');
  return keys;
}

export function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? '');
  } catch {
    throw corrupt('The metadata of a text index is damaged');
  }
}

/** Without those that its tokenizer has no use for. They are cached and handed to users, so they are frozen. */
export function optionsInEffect(settings: TextSettings): TextIndexOptions {
  const { minNgramLength, maxNgramLength, prefixOnly, withPosition, ...others } = settings;
  const own = settings.baseTokenizer === 'ngram' ? { minNgramLength, maxNgramLength, prefixOnly } : { withPosition };
  Object.freeze(settings.customStopWords);
  return Object.freeze({ ...others, ...own });
}
