import { COLUMN_HANDLERS } from './columns.js';
import type { Handlers } from './handler.js';
import { INDEX_HANDLERS } from './indices.js';
import { METADATA_HANDLERS } from './metadata.js';
import { NAMESPACE_HANDLERS } from './namespaces.js';
import { QUERY_HANDLERS } from './queries.js';
import { ROW_HANDLERS } from './rows.js';
import { TABLE_HANDLERS } from './tables.js';
import { TAG_HANDLERS } from './tags.js';
import { TRANSACTION_HANDLERS } from './transactions.js';
import { VERSION_HANDLERS } from './versions.js';

export const HANDLERS: Handlers = {
  ...NAMESPACE_HANDLERS,
  ...TABLE_HANDLERS,
  ...ROW_HANDLERS,
  ...COLUMN_HANDLERS,
  ...METADATA_HANDLERS,
  ...QUERY_HANDLERS,
  ...VERSION_HANDLERS,
  ...TAG_HANDLERS,
  ...INDEX_HANDLERS,
  ...TRANSACTION_HANDLERS,
};
