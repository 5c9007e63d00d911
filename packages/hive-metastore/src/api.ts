// The calls of the metastore that Pennon makes, and the fields that it reads or sets. The others pass through as bytes.
import { bool, i32, list, struct, text, textMap, type ValueOf } from './thrift/codecs.js';
import { method } from './thrift/messages.js';

const catalog = struct({ name: [1, text, 'required'], description: [2, text], location: [3, text] });

const database = struct({
  name: [1, text, 'required'],
  description: [2, text],
  location: [3, text],
  parameters: [4, textMap],
  owner: [6, text],
  ownerType: [7, i32],
  catalog: [8, text],
});

const tableFields = {
  name: [1, text, 'required'],
  database: [2, text],
  parameters: [9, textMap],
  type: [12, text],
  catalog: [17, text],
} as const;

/** As read. Its columns, which may be thousands, are never decoded. */
const table = struct({ ...tableFields, storage: [7, struct({ location: [2, text] })] });

const columns = list(struct({ name: [1, text], type: [2, text] }));

const newTable = struct({
  ...tableFields,
  owner: [3, text],
  storage: [
    7,
    struct({
      columns: [1, columns],
      location: [2, text],
      inputFormat: [3, text],
      outputFormat: [4, text],
      serde: [7, struct({ library: [2, text], parameters: [3, textMap] })],
    }),
  ],
  partitionKeys: [8, columns],
});

const capabilities = struct({ values: [1, list(i32)] });
const byName = struct({ name: [1, text] });

export type HiveCatalog = ValueOf<typeof catalog>;
export type HiveDatabase = ValueOf<typeof database>;
export type HiveTable = ValueOf<typeof table>;
export type NewHiveTable = ValueOf<typeof newTable>;

export const setUser = method('set_ugi', {
  args: { user: [1, text], groups: [2, list(text)] },
  returns: list(text),
  throws: ['Meta'],
});

export const getCatalogs = method('get_catalogs', {
  args: {},
  returns: struct({ names: [1, list(text), 'required'] }),
  throws: ['Meta'],
});

export const getCatalog = method('get_catalog', {
  args: { request: [1, byName] },
  returns: struct({ catalog: [1, catalog, 'required'] }),
  throws: ['NoSuchObject', 'Meta'],
});

export const createCatalog = method('create_catalog', {
  args: { request: [1, struct({ catalog: [1, catalog] })] },
  throws: ['AlreadyExists', 'InvalidObject', 'Meta'],
  changes: true,
});

export const alterCatalog = method('alter_catalog', {
  args: { request: [1, struct({ name: [1, text], catalog: [2, catalog] })] },
  throws: ['NoSuchObject', 'InvalidOperation', 'Meta'],
  changes: true,
});

export const dropCatalog = method('drop_catalog', {
  args: { request: [1, byName] },
  throws: ['NoSuchObject', 'InvalidOperation', 'Meta'],
  changes: true,
});

export const getDatabases = method('get_databases', {
  args: { pattern: [1, text] },
  returns: list(text),
  throws: ['Meta'],
});

export const getDatabase = method('get_database', {
  args: { name: [1, text] },
  returns: database,
  throws: ['NoSuchObject', 'Meta'],
});

export const createDatabase = method('create_database', {
  args: { database: [1, database] },
  throws: ['AlreadyExists', 'InvalidObject', 'Meta'],
  changes: true,
});

export const dropDatabase = method('drop_database', {
  args: { name: [1, text], deleteData: [2, bool], cascade: [3, bool] },
  throws: ['NoSuchObject', 'InvalidOperation', 'Meta'],
  changes: true,
});

export const getAllTables = method('get_all_tables', {
  args: { database: [1, text] },
  returns: list(text),
  throws: ['Meta'],
});

/** Gone in Hive 4. */
export const getTable = method('get_table', {
  args: { database: [1, text], name: [2, text] },
  returns: table,
  throws: ['Meta', 'NoSuchObject'],
});

/** New in Hive 2.3. */
export const getTableByRequest = method('get_table_req', {
  args: {
    request: [1, struct({ database: [1, text], name: [2, text], capabilities: [3, capabilities], catalog: [4, text] })],
  },
  returns: struct({ table: [1, table, 'required'] }),
  throws: ['Meta', 'NoSuchObject'],
});

/** Gone in Hive 4. */
export const getTables = method('get_table_objects_by_name', {
  args: { database: [1, text], names: [2, list(text)] },
  returns: list(table),
  throws: ['Meta', 'InvalidOperation', 'UnknownDB'],
});

/** New in Hive 2.3. */
export const getTablesByRequest = method('get_table_objects_by_name_req', {
  args: {
    request: [
      1,
      struct({ database: [1, text], names: [2, list(text)], capabilities: [3, capabilities], catalog: [4, text] }),
    ],
  },
  returns: struct({ tables: [1, list(table), 'required'] }),
  throws: ['Meta', 'InvalidOperation', 'UnknownDB'],
});

export const createTable = method('create_table', {
  args: { table: [1, newTable] },
  throws: ['AlreadyExists', 'InvalidObject', 'Meta', 'NoSuchObject'],
  changes: true,
});

export const alterTable = method('alter_table_with_environment_context', {
  args: { database: [1, text], name: [2, text], table: [3, table], context: [4, struct({ properties: [1, textMap] })] },
  throws: ['InvalidOperation', 'Meta'],
  changes: true,
});

export const dropTable = method('drop_table', {
  args: { database: [1, text], name: [2, text], deleteData: [3, bool] },
  throws: ['NoSuchObject', 'Meta'],
  changes: true,
});
