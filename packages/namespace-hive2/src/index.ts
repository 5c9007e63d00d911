import { defineHiveAdapter, type HiveAdapter } from '@pennon/hive-metastore';

/** The adapter behind `impl: 'hive2'`, where a table is `database.table`. Pass it as `impl` for a bundler. */
const adapter: HiveAdapter = defineHiveAdapter('hive2', 1);

export default adapter;
