import type { KernelUse } from '../kernels/kernel.js';
import type { WholeNames } from '../plan/qualifiers.js';
import { Settings } from '../plan/settings.js';
import type { SessionValues } from '../plan/types.js';
import { spend } from '../syntax/effort.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { childTypes, type SqlField } from '../types/sql-type.js';
import { translateQuery } from './query.js';
import { checkColumnCount } from './scope.js';
import { type TableSql, Translation } from './typed/translation.js';

export interface TranslateInput {
  readonly text: QueryText;
  readonly wholeNames: WholeNames;
  readonly tables: readonly TableSql[];
  readonly session: SessionValues;
  readonly settings: Settings['text'];
}

interface Translated {
  /** A long one is UTF-8, which passes through the calling thread without being decoded. */
  readonly sql: string | Uint8Array;
  readonly fields: readonly SqlField[];
  readonly kernels: readonly KernelUse[];
  /** The user's name for each generated column, as far as there is room. */
  readonly names: ReadonlyMap<string, string>;
}

const LONGEST_STRING = 1 << 18;
const MOST_NAMES = 10_000;

export const DESCRIBE = {
  name: 'describe',
  run: (input: TranslateInput): readonly SqlField[] => translate(input).fields,
};

export const TRANSLATE = {
  name: 'translate',
  run(input: TranslateInput): Translated {
    const { sql, fields, translation } = translate(input);
    const { kernels, names } = translation;
    return {
      sql: sql.length > LONGEST_STRING ? new TextEncoder().encode(sql) : sql,
      fields: fields.map(({ name, type }) => ({ name, type })),
      kernels: [...kernels.values()],
      names: names.size > MOST_NAMES ? new Map([...names].slice(0, MOST_NAMES)) : names,
    };
  },
};

function translate({ text, wholeNames, tables, settings, session }: TranslateInput): {
  sql: string;
  fields: readonly SqlField[];
  translation: Translation;
} {
  const tree = treeOf(text);
  const translation = new Translation(tree, tables, Settings.of(settings), session);
  const { sql, fields } = translateQuery(tree, wholeNames, translation);
  spend(sql.length >> 9);
  const types = fields.map(({ type }) => type);
  for (const type of types) {
    checkColumnCount(types.length);
    for (const child of childTypes(type)) types.push(child);
  }
  return { sql, fields, translation };
}
