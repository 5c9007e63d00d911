import duckdb, { type Connection, type Database } from '@duckdb/node-bindings';
import type { DatabaseSetup } from '../protocol.js';
import type { Scans } from './scans.js';

export interface OpenDatabase {
  readonly database: Database;
  /** Functions are registered through it. */
  readonly admin: Connection;
  readonly kernels: Set<string>;
}

export async function openDatabase(setup: DatabaseSetup, scans: Scans): Promise<OpenDatabase> {
  const config = duckdb.create_config();
  const settings = {
    threads: String(setup.threads),
    memory_limit: `${setup.spillAfter}B`,
    temp_directory: setup.spillFolder,
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    allow_persistent_secrets: 'false',
    max_expression_depth: '2000',
  };
  for (const [key, value] of Object.entries(settings)) duckdb.set_config(config, key, value);
  const database = await duckdb.open(':memory:', config);
  const admin = await duckdb.connect(database);
  scans.register(admin, setup.threads);
  // DuckDB ignores it among the settings above.
  if (setup.spillLimit !== undefined) await duckdb.query(admin, `SET max_temp_directory_size = '${setup.spillLimit}B'`);
  // It can apply a join's keys to a held table before that table's LIMIT, which then keeps other rows.
  await duckdb.query(admin, "SET disabled_optimizers = 'join_filter_pushdown'");
  const reachable = `SET allowed_directories = ['${setup.folder.replaceAll("'", "''")}']`;
  await duckdb.query(admin, `${reachable}; SET enable_external_access = false; SET lock_configuration = true`);
  return { database, admin, kernels: new Set() };
}
