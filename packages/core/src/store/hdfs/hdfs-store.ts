import {
  deleteEach,
  invalidInput,
  isPennonError,
  joinPath,
  type ObjectInfo,
  type ObjectWriter,
  objectNotFound,
  PennonError,
  type Range,
  readRanges,
  type Store,
  type StoreCall,
  type StoreContext,
} from '../kit.js';
import { hdfsConfigOf } from './hdfs-config.js';
import { HdfsWriter } from './hdfs-writer.js';
import {
  createFile,
  type FileStatus,
  getStatus,
  listStatuses,
  makeFolder,
  readRange,
  remove,
  rename,
} from './operations.js';
import { WebHdfs } from './webhdfs.js';

const MAX_REREADS = 8;

/** One HDFS cluster, through WebHDFS. */
export class HdfsStore implements Store {
  readonly remote = true;
  readonly usesNetwork = true;
  readonly listsInOrder = true;
  readonly #hdfs: WebHdfs;

  private constructor(hdfs: WebHdfs) {
    this.#hdfs = hdfs;
  }

  static async open({ authority, catalog, network, uriOf }: StoreContext, home: string): Promise<HdfsStore> {
    return new HdfsStore(new WebHdfs(uriOf, await hdfsConfigOf(authority, home, catalog), network));
  }

  async head(path: string, call?: StoreCall): Promise<ObjectInfo | undefined> {
    const status = await this.#hdfs.network.reads.run(() => getStatus(this.#hdfs, path, call?.signal));
    return status?.type === 'FILE' ? infoOf(path, status) : undefined;
  }

  /** A read does not say which file it came from, so this looks before and after. */
  async get(path: string, call?: StoreCall): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    let info = await this.#existing(path, call);
    for (let attempt = 0; attempt < MAX_REREADS; attempt++) {
      const [read] = await Promise.allSettled([this.getRanges(path, [{ start: 0, end: info.size }], call)]);
      if (read.status === 'rejected' && !isPennonError(read.reason, 'CorruptData')) throw read.reason;
      const before = info;
      info = await this.#existing(path, call);
      if (info.tag === before.tag && read.status === 'fulfilled') return { bytes: read.value[0], info };
    }
    throw new PennonError('ServiceUnavailable', `Cannot read ${this.#hdfs.uriOf(path)}: it keeps changing`);
  }

  getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]> {
    const size = async (): Promise<number> => (await this.#existing(path, call)).size;
    const fill = (range: Range, target: Uint8Array): Promise<void> =>
      readRange(this.#hdfs, path, range, target, call?.signal);
    return readRanges({ uri: this.#hdfs.uriOf(path), size, fill }, ranges, this.#hdfs.network.reads);
  }

  async put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean }): Promise<void> {
    const temporary = `${path.slice(0, path.lastIndexOf('/') + 1)}.tmp_${crypto.randomUUID()}`;
    try {
      await createFile(this.#hdfs, temporary, bytes, call?.signal);
      await rename(this.#hdfs, temporary, path, !call?.ifAbsent);
    } catch (error) {
      await Promise.allSettled([remove(this.#hdfs, temporary, false, undefined)]);
      throw error;
    }
  }

  async createWriter(path: string, call?: StoreCall): Promise<ObjectWriter> {
    return new HdfsWriter(this.#hdfs, path, call?.signal);
  }

  async *list(folder: string, call?: StoreCall): AsyncIterable<ObjectInfo> {
    for await (const status of listStatuses(this.#hdfs, folder, call?.signal)) {
      const path = joinPath(folder, status.pathSuffix);
      if (status.type === 'DIRECTORY') yield* this.list(path, call);
      else yield infoOf(path, status);
    }
  }

  async listFolder(
    folder: string,
    call?: StoreCall & { limit?: number },
  ): Promise<{ files: string[]; folders: string[] }> {
    const files: string[] = [];
    const folders: string[] = [];
    for await (const { type, pathSuffix } of listStatuses(this.#hdfs, folder, call?.signal)) {
      (type === 'DIRECTORY' ? folders : files).push(pathSuffix);
      if (files.length + folders.length === call?.limit) break;
    }
    return { files, folders };
  }

  delete(paths: readonly string[], call?: StoreCall): Promise<void> {
    return deleteEach(paths, (path) => remove(this.#hdfs, path, false, call?.signal));
  }

  async deleteFolder(folder: string, call?: StoreCall): Promise<void> {
    if (folder === '') throw invalidInput('Refusing to delete the root of the file system');
    const status = await getStatus(this.#hdfs, folder, call?.signal);
    if (status?.type === 'DIRECTORY') await remove(this.#hdfs, folder, true, call?.signal);
  }

  async moveFolder(from: string, to: string): Promise<void> {
    await makeFolder(this.#hdfs, to.slice(0, Math.max(0, to.lastIndexOf('/'))));
    await rename(this.#hdfs, from, to, false);
  }

  async #existing(path: string, call: StoreCall | undefined): Promise<ObjectInfo> {
    const info = await this.head(path, call);
    if (!info) throw objectNotFound(this.#hdfs.uriOf(path));
    return info;
  }
}

function infoOf(path: string, { length, modificationTime, fileId }: FileStatus): ObjectInfo {
  return { path, size: length, modifiedMs: modificationTime, tag: `${fileId}-${modificationTime}-${length}` };
}
