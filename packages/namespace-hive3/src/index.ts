import { defineHiveAdapter, type HiveAdapter } from '@pennon/hive-metastore';

/** The adapter behind `impl: 'hive3'`, where a table is `catalog.database.table`. Pass it as `impl` for a bundler. */
const adapter: HiveAdapter = defineHiveAdapter('hive3', 2);

export default adapter;
