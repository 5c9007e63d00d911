import { type Data, Field, Int64, TimestampMicrosecond, Utf8 } from 'apache-arrow';
import { bytesOf, fixedWidthData } from '../../arrow/data.js';
import { fromValues } from '../../arrow/from-values.js';
import { takeData } from '../../arrow/take.js';
import type { ChangeType } from './types.js';

/** What the change feed adds to a table's columns. */
export function changeFields(): Field[] {
  return [
    new Field('_change_type', new Utf8(), true),
    new Field('_commit_version', new Int64(), true),
    new Field('_commit_timestamp', new TimestampMicrosecond('UTC'), true),
  ];
}

/** Those columns for some rows of one commit. `time` is in milliseconds. */
export function changeColumns(type: ChangeType, commit: { version: number; time: number }, length: number): Data[] {
  const [kind, ...others] = changeFields();
  const numbers = [commit.version, commit.time * 1000].map((value, at) =>
    fixedWidthData(others[at].type, length, bytesOf(new BigInt64Array(length).fill(BigInt(value)))),
  );
  return [takeData(fromValues([type], kind, 0), new Uint32Array(length)), ...numbers];
}
