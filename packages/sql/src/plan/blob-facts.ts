// What a blob's descriptor says, as hidden columns such as `content__blob_size`. They read none of its bytes.
import type { Field } from 'apache-arrow';
import type { TextWork } from '../sandbox/text-work.js';
import { type ColumnName, walk } from '../syntax/ast.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { applyEdits, type Edit, quoteName, renderName } from '../syntax/render.js';
import { BIGINT, SMALLINT, type SqlType, STRING } from '../types/sql-type.js';
import type { InputField } from './types.js';

/** By the names that Lance Spark gives the members of a blob. Formats before 2.2 have only the first two. */
const FACTS = new Map<string, { suffix: string; type: SqlType }>([
  ['position', { suffix: '__blob_pos', type: BIGINT }],
  ['size', { suffix: '__blob_size', type: BIGINT }],
  ['kind', { suffix: '__blob_kind', type: SMALLINT }],
  ['blob_id', { suffix: '__blob_id', type: BIGINT }],
  ['blob_uri', { suffix: '__blob_uri', type: STRING }],
]);

function isBlob({ metadata }: Field): boolean {
  return metadata.has('lance-encoding:blob');
}

export function blobFactsOf(fields: readonly Field[], fileFormatVersion: string): InputField[] {
  const facts = [...FACTS.values()].slice(0, fileFormatVersion === '2.2' ? undefined : 2);
  return (fileFormatVersion === '0.1' ? [] : fields.filter(isBlob)).flatMap(({ name }) =>
    facts.map(({ suffix, type }) => ({ name: name.toLowerCase() + suffix, type, hidden: true })),
  );
}

/** The text with each member of a blob as its hidden column. A name that any other column has too is left alone. */
export async function withBlobFacts(
  text: QueryText,
  sources: Iterable<{ readonly stored: readonly Field[] }>,
  textWork: TextWork,
  signal: AbortSignal | undefined,
): Promise<QueryText> {
  const columns = [...new Set(sources)].flatMap(({ stored }) => stored);
  if (!columns.some(isBlob)) return text;
  const others = new Set(columns.filter((column) => !isBlob(column)).map(({ name }) => name.toLowerCase()));
  const blobs = columns.map(({ name }) => name.toLowerCase()).filter((name) => !others.has(name));
  const { sql } = text;
  const edits = await textWork.run(NAME_BLOB_FACTS, { text, blobs }, sql.length, signal);
  return edits.length === 0 ? text : { sql: applyEdits(sql, { start: 0, end: sql.length }, edits) };
}

/** Turns `content.size` into `content__blob_size`. `blobs` are in lower case. */
export const NAME_BLOB_FACTS = {
  name: 'nameBlobFacts',
  run({ text, blobs }: { text: QueryText; blobs: readonly string[] }): Edit[] {
    const [found, unnamed, aliases] = [[] as ColumnName[], new Set<unknown>(), new Set<string>()];
    walk([treeOf(text)], (node) => {
      if (node.kind === 'column' && node.parts.length > 1) found.push(node);
      if (node.kind === 'select') for (const item of node.items) if (item.aliases.length === 0) unnamed.add(item.expr);
      if ('alias' in node && node.alias) aliases.add(node.alias.name.toLowerCase());
    });
    return found.flatMap((column) => {
      const { parts, start, end } = column;
      const [blob, member] = parts.slice(-2).map((part) => part.toLowerCase());
      const fact = FACTS.get(member);
      if (!fact || !blobs.includes(blob) || (parts.length === 2 && aliases.has(blob))) return [];
      const name = renderName([...parts.slice(0, -2), blob + fact.suffix]);
      return { start, end, text: unnamed.has(column) ? `${name} AS ${quoteName(parts.at(-1) as string)}` : name };
    });
  },
};
