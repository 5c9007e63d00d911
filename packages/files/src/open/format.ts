import { invalidInput, unsupported } from '@pennon/core/adapter';
import type { InputFile } from '../input-file.js';
import type { FileOptions, InputFormat } from '../options.js';
import { type ByteSource, type Content, chunksOf, gunzippedChunksOf, headOf } from '../source.js';
import { unicodeEncodingOf } from '../text/unicode.js';

const HEAD_BYTES = 4096;

/** Magic numbers as hexadecimal, with what to do about such a file. */
const FOREIGN_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^504b0304/, 'an Excel workbook or a ZIP archive. Save it as CSV, or unpack it'],
  [/^d0cf11e0/, 'an Excel 97 workbook. Save it as CSV'],
  [/^(?:28b52ffd|fd377a58|425a68..314159)/, 'compressed with zstd, xz or bzip2. Unpack it, or use gzip'],
  [/^(?:89504e47|ffd8ff|255044462d)/, 'an image or a PDF, not a table'],
  [/^(?:4f626a01|53514c69746520666f726d6174|46454131)/, 'an Avro, SQLite or Feather 1 file. Export it as Parquet'],
];

const STARTS_AS_JSON =
  /^\s*(?:\/\/.*\s*)*(?:\{\s*["}]|\[\s*(?:[[{"\]]|(?:-?\d[\d.eE+-]*|true|false|null)\s*(?:,|\]\s*$)))/;

/** Goes by the content. The name only settles what the content leaves open. */
export async function identify(
  source: ByteSource,
  options: FileOptions,
): Promise<Omit<InputFile, 'work' | 'fill' | 'reach'>> {
  const { name } = source;
  const gzipped = source.size > 2 && hexOf(await source.read(0, 2)) === '1f8b';
  const content: Content = () => (gzipped ? gunzippedChunksOf(source) : chunksOf(source));
  const head = gzipped ? await headOf(content, HEAD_BYTES) : await source.read(0, Math.min(source.size, HEAD_BYTES));
  if (head.length === 0) throw invalidInput(`${name} is empty`);
  const format = options.inputFormat ?? binaryFormatOf(name, head) ?? textFormatOf(name, head, options);
  if (gzipped && (format === 'parquet' || format === 'arrow')) {
    throw unsupported(`${name} is a gzipped ${format} file. Unpack it first`);
  }
  return { name, format, source, content, isCompressed: gzipped, options };
}

function binaryFormatOf(name: string, head: Uint8Array): InputFormat | undefined {
  const magic = hexOf(head.subarray(0, 16));
  if (magic.startsWith('5041523115')) return 'parquet';
  if (/^(?:4152524f57310000|ffffffff)/.test(magic)) return 'arrow';
  const advice = FOREIGN_FORMATS.find(([pattern]) => pattern.test(magic))?.[1];
  if (advice) throw unsupported(`${name} is ${advice}`);
  return undefined;
}

function textFormatOf(name: string, head: Uint8Array, options: FileOptions): InputFormat {
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(name)?.[1].toLowerCase() ?? '';
  const encoding = unicodeEncodingOf(head);
  const text = encoding?.startsWith('utf-32') ? latin1Of(head) : new TextDecoder(encoding).decode(head);
  if (extension === 'parquet' && !/^[^\n]*[,;\t]/.test(text)) return 'parquet';
  if (options.encoding === undefined && isBinary(text)) {
    if (text.startsWith('PAR1') || extension === 'parquet') return 'parquet';
    if (/^(?:arrows?|feather|ipc)$/.test(extension)) return 'arrow';
    throw unsupported(`${name} is not a CSV, TSV, JSON, JSON Lines, Parquet or Arrow file`);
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
