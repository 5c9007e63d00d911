import { checkUtf8Within } from '../../arrow/validate.js';
import { deletionFileName, readDeletions } from '../../commit/deletions.js';
import { uuidOf } from '../../commit/fragment-reuse.js';
import type { Fragment, Snapshot } from '../../commit/snapshot.js';
import { DATA_FOLDER, DELETIONS_FOLDER, sizeOf, type TableFiles, uriOf } from '../../commit/table-files.js';
import { corrupt, isPennonError, messageOf } from '../../errors.js';
import { mapInSteps } from '../../exec/map-in-steps.js';
import type { Yielder } from '../../exec/yielding.js';
import type { DataFileMessage, IndexMessage } from '../../generated/manifest.js';
import { type IndexFile, SegmentFiles } from '../../indices/segment/segment-files.js';
import { project, projectionOf } from '../../read/columns.js';
import { holdsAny, mapColumns } from '../../read/fragment-files.js';
import { loadedParts } from '../../read/output.js';
import { scanBatches } from '../../read/scan-batches.js';
import type { StorePath } from '../../store/object-store.js';
import { openAll } from '../indices.js';
import type { DamagedFile, VerifyOptions } from './types.js';

const INDEX_WINDOW_BYTES = 1 << 20;

export type Damage = Omit<DamagedFile, 'versions'>;

/** An outage or a refused credential says nothing about a file, and ends the check. */
export function isDamage(error: unknown): boolean {
  return isPennonError(error, 'CorruptData', 'ObjectNotFound');
}

/** Checks the files that versions name, each once however many versions have it. */
export class FileChecks {
  readonly #files: TableFiles;
  readonly #options: VerifyOptions;
  readonly #yielder: Yielder;
  readonly #outcomes = new Map<string, readonly Damage[]>();

  /** `files` must not have cached what is to be checked. */
  constructor(files: TableFiles, options: VerifyOptions) {
    this.#files = files;
    this.#options = options;
    this.#yielder = files.work.yielder(options.signal);
  }

  async damageIn(snapshot: Snapshot): Promise<Damage[]> {
    const atOnce = this.#options.deep ? 2 : undefined;
    const inRows = await mapInSteps(
      snapshot.fragments,
      this.#yielder,
      (each) => this.#fragment(snapshot, each),
      atOnce,
    );
    const inIndex = (index: IndexMessage): Promise<readonly Damage[]> =>
      this.#once(uuidOf(index), () => this.#index(snapshot, index));
    return [...inRows, ...(await mapInSteps(snapshot.indices, this.#yielder, inIndex, 1))].flat();
  }

  async #fragment(snapshot: Snapshot, fragment: Fragment): Promise<Damage[]> {
    const found: Damage[] = [];
    for (const file of fragment.files) {
      // An older version may read columns of it that were dropped or replaced since.
      const key = this.#options.deep ? `${file.path}:${file.fieldIds}:${snapshot.manifest.fields.length}` : file.path;
      found.push(...(await this.#once(key, () => this.#dataFile(snapshot, fragment, file))));
    }
    const { deletionFile } = fragment;
    if (deletionFile === undefined) return found;
    const name = deletionFileName(fragment.id, deletionFile);
    const check = async (): Promise<Damage[]> =>
      attempt('deletions', await this.#files.locate(snapshot, deletionFile.baseId, DELETIONS_FOLDER, name), () =>
        readDeletions(this.#files, snapshot, fragment),
      );
    return [...found, ...(await this.#once(name, check))];
  }

  async #dataFile(snapshot: Snapshot, fragment: Fragment, file: DataFileMessage): Promise<Damage[]> {
    const files = this.#files;
    const location = await files.locate(snapshot, file.baseId, DATA_FOLDER, file.path);
    return attempt('data', location, async () => {
      await requireSize(location, file.size);
      const { rowCount } = (await files.open(snapshot, file)).reader;
      if (rowCount !== fragment.physicalRows)
        throw corrupt(`It has ${rowCount} rows, and the manifest says ${fragment.physicalRows}`);
      if (!this.#options.deep) return;
      const held = mapColumns(file);
      const columns = project(snapshot.schema, undefined).columns.filter((column) => holdsAny(held, [column]));
      const projection = projectionOf(snapshot.schema, columns, 'bytes');
      const fragments = [{ ...fragment, deletionFile: undefined }];
      for await (const batch of scanBatches(files, { snapshot, fragments, columns, signal: this.#options.signal }))
        for await (const part of loadedParts(files, projection, batch)) part.columns.forEach(checkUtf8Within);
    });
  }

  async #index(snapshot: Snapshot, index: IndexMessage): Promise<Damage[]> {
    const segment = new SegmentFiles(this.#files, snapshot, index);
    const found: Damage[] = [];
    for (const { name, size } of index.files) {
      const location = await segment.locate(name);
      const read = (file: IndexFile): Promise<void> => this.#readIndexFile(file, size);
      const check = async (): Promise<void> => {
        await requireSize(location, size);
        if (name.endsWith('.lance')) await segment.with(name, read).catch(unlessUnsupported);
      };
      found.push(...(await attempt('index', location, check)));
    }
    if (found.length > 0) return found;
    return attempt('index', await segment.folder(), () => openAll(this.#files, snapshot, [[index]]));
  }

  async #readIndexFile(file: IndexFile, size: number): Promise<void> {
    if (!this.#options.deep) return;
    const step = Math.ceil((file.rowCount * INDEX_WINDOW_BYTES) / (size || file.rowCount * 1024));
    for (let start = 0; start < file.rowCount; start += step) {
      for (const { name } of file.schema.fields) {
        await this.#yielder.step();
        await file.read(name, [{ start, end: Math.min(file.rowCount, start + step) }]);
      }
    }
  }

  async #once(key: string, check: () => Promise<Damage[]>): Promise<readonly Damage[]> {
    const outcome = this.#outcomes.get(key) ?? (await check());
    this.#outcomes.set(key, outcome);
    return outcome;
  }
}

async function attempt(kind: Damage['kind'], location: StorePath, check: () => Promise<unknown>): Promise<Damage[]> {
  try {
    await check();
    return [];
  } catch (error) {
    if (!isDamage(error)) throw error;
    return [damageOf(kind, uriOf(location), error)];
  }
}

export function damageOf(kind: Damage['kind'], file: string, error: unknown): Damage {
  const problem = messageOf(error).replace(`Cannot read ${file}: `, '').replace(`${file} does`, 'It does');
  return { kind, file, problem };
}

/** Old releases of Lance recorded no sizes. */
async function requireSize(location: StorePath, recorded: number): Promise<void> {
  const size = await sizeOf(location);
  if (recorded !== 0 && size !== recorded) throw corrupt(`It has ${size} bytes, and the manifest says ${recorded}`);
}

/** A format that Pennon does not read is no damage. */
function unlessUnsupported(error: unknown): void {
  if (!isPennonError(error, 'Unsupported')) throw error;
}
