// A sheet has titles, gaps and totals just as the CSV that is saved from it, so it is read as that, with exact values.
import { invalidInput } from '@pennon/core/adapter';
import type { Spool } from '../archive/spool.js';
import type { ZipEntry } from '../archive/zip.js';
import { quoted } from '../input-file.js';
import type { FileOptions } from '../options.js';
import { type ByteSource, bufferOf, type Found } from '../source.js';
import type { FileWork } from '../work.js';
import { type SheetRow, SheetRows } from './rows.js';
import { readWorkbook, type Sheet, type Workbook } from './workbook.js';
import { parseXml } from './xml.js';

const ODD_NOTES: Readonly<Record<keyof SheetRows['odd'], (where: string) => string>> = {
  merged: (cells) => `the cells ${cells} are merged, so all but the first are null, as with any others`,
  uncomputed: (cell) => `the formula in ${cell} has no stored result, so it is null. Saving it in Excel computes it`,
  comma: (cell) => `${cell} has a number with a comma as text, which it stays. --decimal , with --type converts it`,
  hidden: (row) => `row ${row} is hidden, and is read all the same, as are any others`,
};

export async function sheetAsCsv(
  source: Found,
  entries: readonly ZipEntry[],
  spool: Spool,
  options: FileOptions,
  work: FileWork,
): Promise<Found> {
  const hold = work.hold();
  try {
    const workbook = await readWorkbook(entries, spool, hold, work.yielder);
    const candidates = sheetsToTry(source.name, workbook, options.sheet);
    let chosen: { sheet: Sheet; rows: SheetRows; blocks: ByteSource[] } | undefined;
    for (const sheet of candidates) {
      const rows = new SheetRows(workbook, options.decimal);
      const blocks = await readBlocks(sheet, rows, spool, work);
      if (rows.width === 0) continue;
      if (chosen) {
        const problem = `its first sheet, ${quoted(chosen.sheet.name)}, may be only a cover`;
        throw invalidInput(`${source.name}: ${problem}. Pass --sheet with one of ${namesOf(workbook.sheets)}`);
      }
      chosen = { sheet, rows, blocks };
      if (rows.wideRows > 1) break;
    }
    if (!chosen)
      throw invalidInput(`${source.name}: there are no values in ${namesOf(candidates) || 'any visible sheet'}`);
    const { sheet, rows, blocks } = chosen;
    const name = `${source.name}, sheet ${quoted(sheet.name)}`;
    if (rows.wideRows > 1 && sheet !== candidates.at(-1))
      options.onNotice?.(`${name}: only this sheet is read. --sheet picks among ${namesOf(workbook.sheets)}`);
    for (const [kind, where] of Object.entries(rows.odd))
      options.onNotice?.(`${name}: ${ODD_NOTES[kind as keyof typeof ODD_NOTES](where)}`);
    const csv = await spool.add(name, spool.counted(paddedLines(blocks, rows.width)));
    return { ...csv, origin: { below: source.origin?.below, lookalikeRows: rows.lookalikeRows } };
  } finally {
    hold.release();
  }
}

function sheetsToTry(file: string, { sheets }: Workbook, wanted: string | undefined): Sheet[] {
  if (wanted === undefined) return sheets.filter(({ isHidden }) => !isHidden);
  const sheet =
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
    (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (sheet) return [sheet];
  throw invalidInput(`${file} has no sheet ${quoted(wanted)}. It has ${namesOf(sheets)}`);
}

function namesOf(sheets: readonly Sheet[]): string {
  return sheets
    .slice(0, 30)
    .map(({ name }) => quoted(name))
    .join(', ');
}

/** The rows wait in the spool, since only the last tells how wide the sheet is. */
async function readBlocks({ part }: Sheet, rows: SheetRows, spool: Spool, work: FileWork): Promise<ByteSource[]> {
  spool.expect(part.size);
  const blocks: ByteSource[] = [];
  for await (const _ of parseXml(part, rows)) {
    await work.yielder.step();
    if (rows.rows.length > 0) blocks.push(await spool.add('', [Buffer.from(JSON.stringify(rows.rows.splice(0)))]));
  }
  return blocks;
}

async function* paddedLines(blocks: readonly ByteSource[], fullWidth: number): AsyncGenerator<Uint8Array> {
  const emptyLine = `${','.repeat(fullWidth - 1)}\n`;
  let [next, text] = [1, ''];
  for (const block of blocks) {
    const rows: SheetRow[] = JSON.parse(bufferOf(await block.read(0, block.size)).toString());
    for (const [number, width, line] of rows) {
      for (; next <= number; next++) {
        text += next < number ? emptyLine : line + emptyLine.slice(width - 1);
        if (text.length < 1 << 16) continue;
        yield Buffer.from(text);
        text = '';
      }
    }
  }
  yield Buffer.from(text);
}
