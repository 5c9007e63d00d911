import type { ColumnBatch } from '@pennon/core/internal/arrow';
import { type InputFile, notify, quoted, refusal } from '../input-file.js';
import { readPieces, type TextColumnPlan } from '../pieces/read.js';
import type { FileReader, WantedColumn } from '../reader/file-reader.js';
import { type Text, withText } from '../text/decode.js';
import { columnBuilder, memberOf } from '../values/build.js';
import { isJsonObject } from '../values/json.js';
import { Shape } from '../values/shape.js';
import { settleSpellings } from '../values/spellings.js';
import { rowsOfColumns, STARTS_AS_COLUMN } from './by-columns.js';
import { MOST_COLUMNS, type Surveyed, surveyJsonPieces } from './pieces.js';
import { type Descend, JsonSplitter, type Piece, parsePiece } from './splitter.js';

interface Layout {
  readonly file: InputFile;
  readonly text: Text;
  /** The keys that lead to the array of rows. Undefined where each value at the top level is a row. */
  readonly path: readonly string[] | undefined;
  /** The file is one object, whose members all start as pandas' columns do. */
  readonly mayBeColumns?: boolean;
}

interface RecordBlock {
  readonly records: Record<string, unknown>[];
  readonly lines: number[];
}

const STAND_IN = 'the rows that the kernels took';

/** Reads JSON or JSON Lines through, to find where the rows are and what each column holds. */
export function inspectJson(file: InputFile): Promise<FileReader> {
  return withText(file, async (text) => {
    const { layout, quick } = (await surveyArray(file, text)) ?? (await surveyOthers(file, text));
    const rows = quick?.rows ?? (await survey(layout));
    settleSpellings([rows], file.options);
    const columns = [...rows.fields].map(([name, shape]) => ({ name, shape }));
    const read = (wanted: readonly WantedColumn[]): AsyncIterable<ColumnBatch> => {
      const plans = wanted.map(({ index, field }) => {
        const { name, shape } = columns[index];
        return { key: name, shape, field, build: columnBuilder(file, name, shape, field) };
      });
      const general = (): AsyncIterable<ColumnBatch> => readBatches(layout, plans);
      return quick ? readPieces(quick.plan, quick.pieces, plans, general) : general();
    };
    return { file, columns, read };
  });
}

interface Found {
  readonly layout: Layout;
  /** Unless the general reader must take the file. */
  readonly quick?: Surveyed;
}

/** The kernels take the first array of objects. The general reader then sees the rest of the file, with one row in its place. */
async function surveyArray(file: InputFile, text: Text): Promise<Found | undefined> {
  if (file.format === 'jsonl' || file.options.records === '.') return undefined;
  const notices: string[] = [];
  const quiet = { ...file, options: { ...file.options, onNotice: (notice: string) => notices.push(notice) } };
  let path: Layout['path'];
  const quick = await surveyJsonPieces(file, text, async (before, after) => {
    const outline = Object.assign(async function* () {
      yield `${before}{"${STAND_IN}":0}]${after}`;
    }, text);
    ({ path } = await findRows(quiet, outline));
    const rows: object[] = [];
    for await (const { records } of recordBlocks({ file: quiet, text: outline, path }))
      for (const record of records) rows.push(record);
    return path !== undefined && rows.length === 1 && STAND_IN in rows[0];
  });
  if (!quick) return undefined;
  for (const notice of notices) file.options.onNotice?.(notice);
  return { layout: { file, text, path }, quick };
}

async function surveyOthers(file: InputFile, text: Text): Promise<Found> {
  const layout = { file, text, ...(await findRows(file, text)) };
  return { layout, quick: layout.path || layout.mayBeColumns ? undefined : await surveyJsonPieces(file, text) };
}

/** A lone object with one array of objects wraps the rows. With none it is itself a row. */
async function findRows(file: InputFile, text: Text): Promise<Pick<Layout, 'path' | 'mayBeColumns'>> {
  const { records } = file.options;
  if (records !== undefined) return { path: records === '.' ? undefined : records.split('.') };
  const arrays = new Map<string, 'empty' | 'objects' | 'other'>();
  let isArray = false;
  const splitter = new JsonSplitter(file, (path, opener) => {
    if (path.length === 0) isArray ||= opener === '[' && splitter.roots === 0;
    else if (opener === '[') arrays.set(path[0], 'empty');
    return path.length === 0 || opener === '[';
  });
  let members = 0;
  let mayBeColumns = true;
  for await (const pieces of piecesOf(splitter, text)) {
    if (isArray) return { path: [] };
    if (splitter.roots > 1 || (splitter.roots > 0 && file.format === 'jsonl')) return { path: undefined };
    for (const { path, isItem, text: value } of pieces) {
      mayBeColumns &&= STARTS_AS_COLUMN.test(value);
      if (!isItem) members++;
      else if (arrays.get(path[0]) !== 'other') arrays.set(path[0], value.startsWith('{') ? 'objects' : 'other');
    }
  }
  if (splitter.roots === 0) throw refusal(file, {}, 'the file is empty');
  if (mayBeColumns && members > 0 && arrays.size === 0) return { path: undefined, mayBeColumns };
  return { path: chooseArray(file, arrays, members + arrays.size > 1) };
}

function chooseArray(file: InputFile, arrays: ReadonlyMap<string, string>, hasMore: boolean): string[] | undefined {
  const keysOf = (kind: string): string[] => [...arrays.keys()].filter((key) => arrays.get(key) === kind);
  const filled = keysOf('objects');
  const [key] = filled.length > 0 || hasMore ? filled : keysOf('empty');
  if (filled.length > 1) {
    const choices = filled.slice(0, 5).map((name) => `--records ${name}`);
    throw refusal(
      file,
      {},
      `several arrays could be the rows. Pass ${choices.join(' or ')}, or --records . for one row`,
    );
  }
  if (key === undefined) return undefined;
  if (hasMore) notify(file, {}, `the rows are taken from ${quoted(key)}, and the other keys left out. See --records`);
  return [key];
}

async function survey(layout: Layout): Promise<Shape> {
  const rows = new Shape(layout.file.options);
  for await (const { records, lines } of recordBlocks(layout, true)) {
    for (const [index, record] of records.entries()) rows.addJson(record, lines[index]);
    if (rows.fields.size > MOST_COLUMNS) {
      throw refusal(layout.file, { line: lines.at(-1) }, `the rows have over ${MOST_COLUMNS} different keys`);
    }
  }
  return rows;
}

async function* readBatches(layout: Layout, plans: readonly TextColumnPlan[]): AsyncGenerator<ColumnBatch> {
  for await (const { records, lines } of recordBlocks(layout)) {
    const columns = plans.map(({ key, build }) =>
      build(
        records.map((record) => memberOf(record, key)),
        lines,
      ),
    );
    yield { length: records.length, columns };
  }
}

/** Rows that are not objects, as in `[1, 2, 3]`, get one column, `value`. */
async function* recordBlocks(
  { file, text, path, mayBeColumns }: Layout,
  notifying = false,
): AsyncGenerator<RecordBlock> {
  const leadsToRows = (keys: readonly string[]): boolean => keys.every((key, depth) => key === path?.[depth]);
  let found = path === undefined;
  const descend: Descend = (keys, opener) => {
    if (!path || !leadsToRows(keys) || (opener === '[') !== (keys.length === path.length)) return false;
    found ||= opener === '[';
    return true;
  };
  const splitter = new JsonSplitter(file, descend);
  let ofObjects: boolean | undefined;
  for await (const pieces of piecesOf(splitter, text)) {
    await file.work.yielder.step();
    const block: RecordBlock = { records: [], lines: [] };
    for (const piece of pieces) {
      const value = parsePiece(file, piece);
      const blocks = mayBeColumns ? rowsOfColumns(value) : undefined;
      if (blocks) {
        if (notifying)
          notify(file, {}, 'each key is taken as a column, as pandas writes them. --records . gives one row');
        for (const records of blocks) {
          await file.work.yielder.step();
          yield { records, lines: records.map(() => piece.line) };
        }
        continue;
      }
      if (path?.length === 0 && (!piece.isItem || (splitter.roots > 1 && !isJsonObject(value)))) {
        throw refusal(file, piece, 'more values follow the array. To load each as a row, pass --records .');
      }
      if (path && !piece.isItem) continue;
      ofObjects ??= isJsonObject(value);
      if (ofObjects !== isJsonObject(value)) {
        throw refusal(
          file,
          piece,
          `${quoted(piece.text)} is ${ofObjects ? 'not ' : ''}an object, unlike the rows before it`,
        );
      }
      block.records.push(isJsonObject(value) ? value : { value });
      block.lines.push(piece.line);
    }
    if (block.records.length > 0) yield block;
  }
  if (!found) throw refusal(file, {}, `--records names ${quoted(path?.join('.') ?? '')}, but there is no such array`);
}

async function* piecesOf(splitter: JsonSplitter, text: Text): AsyncGenerator<Piece[]> {
  for await (const chunk of text()) yield splitter.push(chunk);
  yield splitter.end();
}
