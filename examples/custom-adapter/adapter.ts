// A catalog in a shared folder: a folder for each namespace, and in it a small JSON file for each table.
//
//   REGISTRY/shop/properties.json
//   REGISTRY/shop/tables/users      {"location": "s3://lake/3f9a1c07_shop$users", "properties": {}}
//
// Each change rests on one step that the file system makes atomic, so racing processes need no lock.
import { randomUUID } from 'node:crypto';
import { link, mkdir, readdir, readFile, rename, rm, rmdir, unlink, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import {
  type CreateCall,
  checkNames,
  defineAdapter,
  formatId,
  isPennonError,
  type Namespace,
  type NamespaceCall,
  type NamespaceDescription,
  namespaceAlreadyExists,
  namespaceNotEmpty,
  namespaceNotFound,
  type ObjectId,
  type Page,
  type PageRequest,
  PennonError,
  pageOf,
  ROOT_SETTINGS,
  type TableEntry,
  type TableFolders,
  tableAlreadyExists,
  tableNotFound,
  textType,
  throwIfAborted,
} from '@pennon/core/adapter';

export default defineAdapter({
  name: 'registry',
  settings: {
    ...ROOT_SETTINGS,
    registry: { key: 'registry', type: textType, required: true, description: 'The folder that holds the names.' },
  },
  connect: async ({ registry, root = '.' }, { folders }) => new Registry(resolve(registry), root, folders),
});

class Registry implements Namespace {
  constructor(
    private readonly registry: string,
    private readonly root: string,
    private readonly folders: TableFolders,
  ) {}

  async listNamespaces(id: ObjectId, request: PageRequest): Promise<Page> {
    await this.describeNamespace(id, request);
    const names = id.length > 0 ? [] : await step(request, () => readdir(this.registry));
    return pageOf(names.filter(isPublished), request);
  }

  async describeNamespace(id: ObjectId, call: NamespaceCall): Promise<NamespaceDescription> {
    if (id.length === 0) return { properties: {} };
    const file = join(this.pathOf(id, 1), 'properties.json');
    return { properties: await step(call, () => readJson(file), { ENOENT: namespaceNotFound(id) }) };
  }

  async createNamespace(id: ObjectId, call: CreateCall): Promise<void> {
    const folder = this.pathOf(id, 1);
    const publish = async (draft: string): Promise<void> => {
      await mkdir(join(draft, 'tables'), { recursive: true });
      await writeFile(join(draft, 'properties.json'), JSON.stringify(call.properties ?? {}));
      await rename(draft, folder);
    };
    await step(call, () => this.withDraft(publish), { ENOTEMPTY: namespaceAlreadyExists(id) });
  }

  async dropNamespace(id: ObjectId, call: NamespaceCall): Promise<void> {
    const folder = this.pathOf(id, 1);
    const meanings = { ENOENT: namespaceNotFound(id), ENOTEMPTY: namespaceNotEmpty(id) };
    await step(call, () => rmdir(join(folder, 'tables')), meanings);
    await step({}, () => this.withDraft((draft) => rename(folder, draft)));
  }

  async listTables(id: ObjectId, request: PageRequest): Promise<Page> {
    if (id.length === 0) return { names: [] };
    const folder = join(this.pathOf(id, 1), 'tables');
    return pageOf(await step(request, () => readdir(folder), { ENOENT: namespaceNotFound(id) }), request);
  }

  async describeTable(id: ObjectId, call: NamespaceCall): Promise<TableEntry> {
    return step(call, () => readJson(this.pathOf(id, 2)), { ENOENT: tableNotFound(id) });
  }

  async declareTable(id: ObjectId, call: CreateCall): Promise<TableEntry> {
    const location = await this.folders.newLocation(this.root, id);
    await this.registerTable(id, location, call);
    return { location, properties: call.properties };
  }

  async registerTable(id: ObjectId, location: string, call: CreateCall): Promise<void> {
    const entry: TableEntry = { location: await this.folders.normalize(location), properties: call.properties };
    const publish = async (draft: string): Promise<void> => {
      await writeFile(draft, JSON.stringify(entry));
      await this.addName(id, draft, call);
    };
    await step(call, () => this.withDraft(publish));
  }

  /** Whoever removes the old name wins. A crash in between leaves the table with both. */
  async renameTable(id: ObjectId, newId: ObjectId, call: NamespaceCall): Promise<void> {
    await this.describeTable(id, call);
    await this.addName(newId, this.pathOf(id, 2), call);
    await this.deregisterTable(id, {}).catch(async (error: unknown) => {
      await this.deregisterTable(newId, {});
      throw error;
    });
  }

  async deregisterTable(id: ObjectId, call: NamespaceCall): Promise<void> {
    await step(call, () => unlink(this.pathOf(id, 2)), { ENOENT: tableNotFound(id) });
  }

  async dropTable(id: ObjectId, call: NamespaceCall): Promise<void> {
    const take = async (draft: string): Promise<TableEntry> => {
      await rename(this.pathOf(id, 2), draft);
      return readJson(draft);
    };
    const { location } = await step(call, () => this.withDraft(take), { ENOENT: tableNotFound(id) });
    await this.folders.purge(location);
  }

  async insertIntoTable(id: ObjectId, rows: Uint8Array, call: NamespaceCall): Promise<void> {
    await this.folders.insert(id, (await this.describeTable(id, call)).location, rows, call);
  }

  private addName(id: ObjectId, file: string, call: NamespaceCall): Promise<void> {
    const meanings = { EEXIST: tableAlreadyExists(id), ENOENT: namespaceNotFound(id.slice(0, -1)) };
    return step(call, () => link(file, this.pathOf(id, 2)), meanings);
  }

  /** Names are folded to lower case, since some file systems would do so anyway. */
  private pathOf(id: ObjectId, length: 1 | 2): string {
    if (id.length !== length) {
      throw new PennonError(
        'InvalidInput',
        `${formatId(id)} must have the form NAMESPACE${length > 1 ? '.TABLE' : ''}`,
      );
    }
    checkNames(id, /^[\w-]{1,200}$/, 'a name has at most 200 letters, digits, underscores and hyphens');
    return join(this.registry, id.join('/tables/').toLowerCase());
  }

  /** Lends a path that no list shows, and removes whatever is left there. */
  private async withDraft<T>(use: (draft: string) => Promise<T>): Promise<T> {
    const draft = join(this.registry, `.${randomUUID()}`);
    try {
      return await use(draft);
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
  }
}

function isPublished(name: string): boolean {
  return !name.startsWith('.');
}

async function readJson<T>(file: string): Promise<T> {
  return JSON.parse(await readFile(file, 'utf8'));
}

/** Runs `action`, and turns the system's error codes into what they mean here. Any other is never taken for absence. */
async function step<T>(
  { signal }: NamespaceCall,
  action: () => Promise<T>,
  meanings: Readonly<Record<string, PennonError>> = {},
): Promise<T> {
  throwIfAborted(signal);
  try {
    return await action();
  } catch (error) {
    if (isPennonError(error)) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw meanings[code] ?? new PennonError('Io', message, { cause: error });
  }
}
