// For Pennon's own packages: what another engine implements, and what a shell needs of the syntax.
export { holdsBlobs } from './plan/narrow.js';
export { type ReadableInput, readInput } from './plan/read-input.js';
export { type Settings, SQL_SETTINGS } from './plan/settings.js';
export type {
  Engine,
  EngineCall,
  EngineFactory,
  Hold,
  Input,
  InputField,
  InputSource,
  Query,
  Reading,
  WriteTarget,
  Written,
} from './plan/types.js';
export { queryRows, writeRows, writeThroughClient } from './plan/write.js';
export { asWallTimes } from './result/zoned-result.js';
export { endsStatement, onOneLine } from './syntax/lexer.js';
export { quoteName, quoteString, renderName, renderType } from './syntax/render.js';
export { arrowSchemaOf, sqlFieldOf, toSqlData } from './types/arrow.js';
export { type SqlField, type SqlType, sameName } from './types/sql-type.js';
