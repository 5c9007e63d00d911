import { invalidInput, unsupported } from '@pennon/core/adapter';
import type { InputFile } from '../input-file.js';
import type { FileOptions, InputFormat } from '../options.js';
import { type ByteSource, type Content, chunksOf, type Found, gunzippedChunksOf, headOf } from '../source.js';
import { unicodeEncodingOf } from '../text/unicode.js';

const HEAD_BYTES = 4096;

/** Magic numbers as hexadecimal, with what to do about such a file. */
const FOREIGN_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^d0cf11e0/, 'an Excel 97 workbook, or one with a password. Save it as .xlsx without one, or as CSV'],
  [/^(?:fd377a58|425a68..314159|04224d18|377abcaf|526172211a)/, 'packed with xz, bzip2, LZ4, 7-Zip or RAR. Unpack it'],
  [/^(?:..){257}7573746172(?:00|202000)/, 'a tar archive. Unpack it'],
  [/^4f5243(?:0[0-8b-c]|[189a-f].|..00)/, 'an ORC file. Export it as Parquet'],
  [/^(?:89504e47|ffd8ff|255044462d)/, 'an image or a PDF, not a table'],
  [/^(?:4f626a01|53514c69746520666f726d6174|46454131)/, 'an Avro, SQLite or Feather 1 file. Export it as Parquet'],
];

const PACKINGS: readonly (readonly [RegExp, Packing])[] = [
  [/^504b(?:0304|0506)/, 'zip'],
  [/^(?:28b52ffd|5.2a4d18)/, 'zstd'],
];

/** Nothing is guessed of the CSV that we wrote ourselves. */
const OUR_CSV: FileOptions = {
  delimiter: ',',
  quote: '"',
  escape: 'quote',
  encoding: 'utf-8',
  decimal: '.',
  comment: 'none',
};
const EXPORTED_CSV: FileOptions = { headerLine: 1, dataLine: 2, skipFooter: 0, keepAllRows: true };

const STARTS_AS_JSON =
  /^\s*(?:\/\/.*\s*)*(?:\{\s*["}]|\[\s*(?:[[{"\]]|(?:-?\d[\d.eE+-]*|true|false|null)\s*(?:,|\]\s*$)))/;

export type Packing = 'gzip' | 'zstd' | 'zip';

/** What must be unpacked before it is read. Gzipped text need not be, since text is read from start to end. */
export async function packingOf(source: ByteSource): Promise<Packing | undefined> {
  const magic = source.size < 4 ? '' : hexOf(await source.read(0, 4));
  if (!magic.startsWith('1f8b')) return PACKINGS.find(([pattern]) => pattern.test(magic))?.[1];
  const head = await headOf(() => gunzippedChunksOf(source), HEAD_BYTES);
  const isPacked = PACKINGS.some(([pattern]) => pattern.test(hexOf(head.subarray(0, 4))));
  return isPacked || binaryFormatOf(source.name, head) ? 'gzip' : undefined;
}

/** Goes by the content. The name only settles what the content leaves open. */
export async function identify(
  source: Found,
  options: FileOptions,
): Promise<Omit<InputFile, 'work' | 'fill' | 'reach'>> {
  const { name } = source;
  const start = await source.read(0, Math.min(source.size, HEAD_BYTES));
  const gzipped = start.length > 2 && hexOf(start.subarray(0, 2)) === '1f8b';
  const content: Content = () => (gzipped ? gunzippedChunksOf(source) : chunksOf(source));
  const head = gzipped ? await headOf(content, HEAD_BYTES) : start;
  if (head.length === 0) throw invalidInput(`${name} is empty`);
  const known = { name, source, content, isCompressed: gzipped };
  if (source.origin?.lookalikeRows)
    return { ...known, format: 'xlsx', options: { ...options, ...OUR_CSV, decimal: options.decimal ?? '.' } };
  if (options.inputFormat === 'xlsx') throw invalidInput(`${name} is no Excel workbook`);
  if (source.origin?.exported && /\.csv(?:\.\w+)?$/.test(name) && options.headerLine !== 0)
    return { ...known, format: 'csv', options: { ...options, ...OUR_CSV, ...EXPORTED_CSV } };
  const format = options.inputFormat ?? binaryFormatOf(name, head) ?? textFormatOf(name, head, options);
  return { ...known, format, options };
}

function binaryFormatOf(name: string, head: Uint8Array): InputFormat | undefined {
  const magic = hexOf(head.subarray(0, 272));
  if (magic.startsWith('5041523115')) return 'parquet';
  if (/^(?:4152524f57310000|ffffffff)/.test(magic)) return 'arrow';
  // Before Arrow 0.15 a stream began with the size of its schema, which pads it to 8 bytes, and a small offset.
  if (/^.[4c]....00[0-3][048c]000000/.test(magic) && !unicodeEncodingOf(head)?.startsWith('utf-32')) return 'arrow';
  const advice = FOREIGN_FORMATS.find(([pattern]) => pattern.test(magic))?.[1];
  if (advice) throw unsupported(`${name} is ${advice}`);
  return undefined;
}

function textFormatOf(name: string, head: Uint8Array, options: FileOptions): InputFormat {
  const extension = /\.(\w+)(?:\.gz|\.zstd?)?$/i.exec(name)?.[1].toLowerCase() ?? '';
  const encoding = unicodeEncodingOf(head);
  const text = encoding?.startsWith('utf-32') ? latin1Of(head) : new TextDecoder(encoding).decode(head);
  if (extension === 'parquet' && !/^[^\n]*[,;\t]/.test(text)) return 'parquet';
  if (options.encoding === undefined && isBinary(text)) {
    if (text.startsWith('PAR1') || extension === 'parquet') return 'parquet';
    if (/^(?:arrows?|feather|ipc)$/.test(extension)) return 'arrow';
    throw unsupported(`${name} is not a CSV, TSV, JSON, JSON Lines, Parquet, Arrow or Excel file`);
  }
  if (/^\s*(?:```|~~~)/.test(text))
    throw invalidInput(`${name}, line 1: remove the Markdown code fence around the data`);
  if (/^\s*<(?:!doctype|html|\?xml)/i.test(text)) {
    throw unsupported(`${name} is an HTML or XML page, as a failed download leaves, not a table`);
  }
  if (extension === 'jsonl' || extension === 'ndjson') return looksDelimited(text) ? 'csv' : 'jsonl';
  if (STARTS_AS_JSON.test(text) || (extension === 'json' && !looksDelimited(text))) return 'json';
  return extension === 'tsv' || extension === 'tab' ? 'tsv' : 'csv';
}

function looksDelimited(text: string): boolean {
  return /^(?!\s*[[{/]).*[,;\t|]/.test(text);
}

/** Text may hold a stray control character, but not many. */
function isBinary(text: string): boolean {
  const controls = [...text].filter((character) => character < '\t').length;
  return controls > 2 && controls > text.length / 100 && !/^[^\0\n]*[,;\t|][^\0\n]*\n/.test(text);
}

/** Enough of UTF-32 to tell the format by. */
function latin1Of(head: Uint8Array): string {
  return Buffer.from(head.subarray(4).filter((byte) => byte !== 0)).toString('latin1');
}

function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex');
}
