// What the name of a file in a folder or an archive says about it.
import type { PennonError } from '@pennon/core';
import { unsupported } from '@pennon/core/adapter';

/** `bookkeeping` is what writers and systems leave beside data. `other` might be data, so its owner is told. */
export type FileKind = 'data' | 'bookkeeping' | 'other';

const BOOKKEEPING =
  /(?:^|\/)(?:_SUCCESS|_(?:common_)?metadata|_(?:committed|started)_\w+|\.DS_Store|\.git(?:keep|ignore|attributes|\/.*)|\._[^/]*|~\$[^/]*|__MACOSX\/.*|Thumbs\.db|desktop\.ini|[^/]*(?:\.crc|_\$folder\$))$/;
/** As in Spark, a folder such as `_day=3` is not hidden. */
const HIDDEN = /(?:^|\/)(?:\.|_[^/=]*(?:\/|$)|_[^/]*$)/;
const NO_TABLE =
  /(?:^|\/)(?:readme|licen[cs]e|notice)(?:\.txt)?$|(?:\.(?:md|rst|html?|pdf|docx?|png|jpe?g|gif|svg|ipynb|py|sh|sql|ya?ml|md5|sha\d*|tmp|temp|part|partial|crdownload|swp|bak)|~)$/i;

/** `path` is within the folder or archive. */
export function kindOf(path: string): FileKind {
  if (BOOKKEEPING.test(path)) return 'bookkeeping';
  return isHidden(path) || NO_TABLE.test(path) ? 'other' : 'data';
}

export function isHidden(path: string): boolean {
  return HIDDEN.test(path);
}

/** It lies in a folder of an object store for as long as an export's files are replacing the older ones. */
export const UNFINISHED_MARKER = '_UNFINISHED_EXPORT';

const STALE = 'Its files may hold deleted or uncommitted rows';
const FOREIGN = `${STALE}. Have an engine that knows it write it out as Parquet`;

/** Each pattern starts at the root of the table. */
const TABLE_FORMATS: readonly (readonly [RegExp, string])[] = (
  [
    [/_versions\/|_latest\.manifest$/, 'a Lance table. Name it as a table, or in SQL as lance.`PATH`'],
    [/_delta_log\//, `a Delta Lake table. ${FOREIGN}`],
    [/\.hoodie\//, `a Hudi table. ${FOREIGN}`],
    [
      /metadata\/(?:v?\d+(?:-[\da-f-]+)?(?:\.gz)?\.metadata\.json(?:\.gz)?|version-hint\.text)$/,
      `an Iceberg table. ${FOREIGN}`,
    ],
    [/snapshot\/snapshot-\d+$/, `a Paimon table. ${FOREIGN}`],
    [/(?:base_\d{7}|(?:delete_)?delta_\d{7}_\d{7})\w*\//, `a Hive transactional table. ${FOREIGN}`],
    [/ducklake-[\da-f-]{36}(?:-delete)?\.parquet$/, `a DuckLake table. ${FOREIGN}`],
    [/_spark_metadata\//, `the output of a Spark stream. ${FOREIGN}`],
    [new RegExp(`${UNFINISHED_MARKER}$`), 'an export that is still being written, or was cut short'],
  ] as const
).map(([pattern, what]) => [new RegExp(`(?:^|/)(?:${pattern.source})`), what]);

/** The folders of a table's root in which those files lie. */
export const SIGN_FOLDERS: readonly string[] = [
  '_versions',
  '_delta_log',
  '.hoodie',
  'metadata',
  'snapshot',
  '_spark_metadata',
];

/** If the file or folder (which ends in a slash) at `path` shows that `folder` holds a table: where, and what. */
export function tableAmong(folder: string, path: string): { root: string; what: string } | undefined {
  for (const [pattern, what] of TABLE_FORMATS) {
    const at = path.search(pattern);
    if (at >= 0) return { root: at === 0 ? folder : `${folder.replace(/\/$/, '')}/${path.slice(0, at)}`, what };
  }
  return undefined;
}

/**
 * Throws if the file at `path` within `folder` shows that the folder holds a Delta Lake, Iceberg, Hudi, Lance or other
 * table, whose files must not be read one by one. For programs that list folders themselves.
 */
export function refuseTableFile(folder: string, path: string): void {
  const table = tableAmong(folder, path);
  if (table) throw tableRefusal(table);
}

export function tableRefusal({ root, what }: { root: string; what: string }): PennonError {
  return unsupported(`${root} is ${what}`);
}

/** For a note. */
export function leftOutNote(place: string, paths: readonly string[]): string {
  const more = paths.length > 3 ? ` and ${paths.length - 3} more` : '';
  return `${place}: left out as hidden, empty or no table: ${paths.slice(0, 3).join(', ')}${more}`;
}
