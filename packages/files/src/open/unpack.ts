import { isPennonError, PennonError } from '@pennon/core';
import { invalidInput, messageOf, unsupported } from '@pennon/core/adapter';
import { Spool } from '../archive/spool.js';
import type { ZipEntry } from '../archive/zip.js';
import { kindOf, leftOutNote, refuseTableFile } from '../locate/kinds.js';
import type { FileOptions } from '../options.js';
import { type Found, gunzippedChunksOf } from '../source.js';
import type { FileWork } from '../work.js';
import { type Packing, packingOf } from './format.js';

const DEEPEST = 3;

/** The files that an archive holds. A sheet of a workbook comes as CSV. */
export async function unpack(source: Found, packing: Packing, options: FileOptions, work: FileWork): Promise<Found[]> {
  const spool = new Spool(source, options.maxUnpackedSize, work);
  try {
    return await new Unpacker(spool, options, work).unpack(source, packing, 1);
  } catch (error) {
    await spool.close();
    throw error;
  }
}

class Unpacker {
  constructor(
    private readonly spool: Spool,
    private readonly options: FileOptions,
    private readonly work: FileWork,
  ) {}

  async unpack(source: Found, packing: Packing, depth: number): Promise<Found[]> {
    if (depth > DEEPEST) throw unsupported(`${source.name} is packed over ${DEEPEST} times`);
    const files = await this.#filesIn(source, packing).catch((cause: unknown) => {
      if (isPennonError(cause)) throw cause;
      const message = `${source.name}: the ${packing} data is truncated or damaged (${messageOf(cause)})`;
      throw new PennonError('InvalidInput', message, { cause });
    });
    const found: Found[][] = [];
    for (const file of files) {
      const inner = await packingOf(file);
      found.push(inner ? await this.unpack(file, inner, depth + 1) : [file]);
    }
    return found.flat();
  }

  async #filesIn(source: Found, packing: Packing): Promise<Found[]> {
    const { spool, options, work } = this;
    const { name, origin } = source;
    if (packing !== 'zip') {
      const chunks =
        packing === 'gzip'
          ? spool.counted(gunzippedChunksOf(source))
          : (await import('../archive/zstd.js')).unzstd(source, work, (bytes) => spool.expect(bytes));
      return [{ ...(await spool.add(name, chunks)), origin }];
    }
    const entries = await (await import('../archive/zip.js')).zipEntries(source);
    const has = (path: string): boolean => entries.some((entry) => entry.path === path);
    if (has('xl/workbook.xml'))
      return [await (await import('../excel/sheet.js')).sheetAsCsv(source, entries, spool, options, work)];
    if (has('[Content_Types].xml') || (has('mimetype') && has('content.xml')))
      throw unsupported(`${name} is an .xlsb, OpenDocument or other office file. Save it as .xlsx or CSV`);
    const data = await this.#dataAmong(name, entries);
    for (const { size } of data) spool.expect(size);
    const files: Found[] = [];
    for (const { path, content } of data) {
      const below = `${origin?.below ?? name.slice(name.search(/[^/\\]*$/))}/${path}`;
      files.push({ ...(await spool.add(`${name}/${path}`, content())), origin: { below } });
    }
    return files;
  }

  async #dataAmong(name: string, entries: readonly ZipEntry[]): Promise<ZipEntry[]> {
    const [data, others] = [[] as ZipEntry[], [] as string[]];
    for (const entry of entries) {
      refuseTableFile(name, entry.path);
      const kind = kindOf(entry.path);
      if (kind === 'data' && entry.size > 0) data.push(entry);
      else if (kind !== 'bookkeeping') others.push(entry.path);
      await this.work.yielder.step();
    }
    if (data.length === 0) throw invalidInput(`${name} holds no data files`);
    if (others.length > 0) this.options.onNotice?.(leftOutNote(name, others));
    return data;
  }
}
