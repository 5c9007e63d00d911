// `@pennon/core/internal/delegate`: for `@pennon/spark`, which cuts a table's work into tasks for other processes.

export { exportTable, type PortableTable, withPortableTable } from './catalog/portable-table.js';
export { countLiveRows, type Fragment } from './commit/snapshot.js';
export type { Version } from './commit/version-log.js';
export { optimizeElsewhere } from './delegate/delegated-optimize.js';
export { DelegatedRows } from './delegate/delegated-rows.js';
export type { DelegatedWrite, Dispatch, TaskReport } from './delegate/orders.js';
export { computeShare, insertKeys, rewriteShare, storeShare } from './delegate/tasks.js';
export { type TableEnvironment, versionToRead } from './handle/context.js';
export { groupFragments } from './query/splits.js';
export { userSchemaOf } from './read/user-schema.js';
