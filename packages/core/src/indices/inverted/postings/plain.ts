// Lance's first format has a row for each posting, token by token. It names documents by their row ids.
import { offsetsOf } from '../../../arrow/offsets.js';
import { corrupt } from '../../../errors.js';
import { runSteps, type Steps } from '../../../exec/steps.js';
import type { Range } from '../../../store/object-store.js';
import { type IndexFile, type RowIds, rowIdsOf, type SegmentFiles } from '../../segment/segment-files.js';
import { numbersOf } from '../reading.js';
import { parsed } from '../settings.js';
import { requireSound } from './decode.js';
import { allocatePostings, completePostings, type Positions, type Postings, startsOf } from './postings.js';

export interface PlainFile {
  readonly files: SegmentFiles;
  readonly file: IndexFile;
  /** Of the documents. */
  ids(): Promise<RowIds>;
}

const IDS_IN_STEP = 8192;
/** About what an entry of a `Map` takes. */
const ENTRY_BYTES = 48;

export async function readPlainPostings(plain: PlainFile, token: number, lengths: Uint32Array): Promise<Postings> {
  const { rows, documents, order } = await documentsOf(plain, token);
  const { buffer, byteOffset, length } = numbersOf(await plain.file.read('_frequency', [rows]));
  const frequencies = new Float32Array(buffer, byteOffset, length);
  const postings = allocatePostings(length);
  order.forEach((from, at) => {
    postings.documents[at] = documents[from];
    postings.frequencies[at] = frequencies[from];
  });
  requireSound(postings, 0, length, lengths.length);
  return runSteps(completePostings(postings, lengths), plain.files.yielder);
}

export async function readPlainPositions(plain: PlainFile, token: number, postings: Postings): Promise<Positions> {
  const { rows, order } = await documentsOf(plain, token);
  const lists = await plain.file.read('_position', [rows]);
  const [offsets, stored, starts] = [offsetsOf(lists), numbersOf(lists.children[0]), startsOf(postings)];
  if (starts.at(-1) !== stored.length) throw corrupt("A token's positions differ from its frequencies");
  const values = new Uint32Array(stored.length);
  for (const [at, from] of order.entries()) values.set(stored.subarray(offsets[from], offsets[from + 1]), starts[at]);
  return { starts, values };
}

/** `order` lists the token's rows by their documents. */
async function documentsOf(
  { files, file, ids }: PlainFile,
  token: number,
): Promise<{ rows: Range; documents: Uint32Array; order: Uint32Array }> {
  const readStarts = async (): Promise<Float64Array> => {
    const starts = parsed(file.schema.metadata.get('offsets'));
    if (!Array.isArray(starts) || !starts.every(Number.isInteger)) throw corrupt('It does not list its tokens');
    return Float64Array.from(starts);
  };
  const readNumbers = async (): Promise<Map<number, number>> => runSteps(numberDocuments(await ids()), files.yielder);
  const [starts, numbers] = await Promise.all([
    files.cached('starts', readStarts, ({ byteLength }) => byteLength),
    files.cached('numbers', readNumbers, ({ size }) => size * ENTRY_BYTES),
  ]);
  if (token >= starts.length) throw corrupt('It lacks a token');
  const rows = { start: starts[token], end: starts[token + 1] ?? file.rowCount };
  const named = rowIdsOf(await file.read('_rowid', [rows]));
  const documents = new Uint32Array(named.length / 2);
  for (let at = 0; at < documents.length; at++) {
    documents[at] = numbers.get(idAt(named, at)) ?? -1;
    if (at % IDS_IN_STEP === IDS_IN_STEP - 1) await files.yielder.step();
  }
  return { rows, documents, order: documents.map((_, at) => at).sort((a, b) => documents[a] - documents[b]) };
}

function* numberDocuments(ids: RowIds): Steps<Map<number, number>> {
  const numbers = new Map<number, number>();
  for (let document = 0; document < ids.length / 2; document++) {
    numbers.set(idAt(ids, document), document);
    if (document % IDS_IN_STEP === 0) yield;
  }
  return numbers;
}

function idAt(ids: RowIds, at: number): number {
  return ids[2 * at + 1] * 2 ** 32 + ids[2 * at];
}
