// An NGRAM has, for every three letters or digits that follow one another in a text, the set of the rows that have them.
import { typeName } from '../../arrow/type-name.js';
import { isText } from '../../arrow/types.js';
import type { Bound } from '../../expr/bound.js';
import { differsWhenStored } from '../../read/user-schema.js';
import type { ColumnTest, IndexKind, Lookup } from '../kind.js';
import type { Segment } from '../segment/locator.js';
import type { IndexFile } from '../segment/segment-files.js';
import { cachedSet, type SetColumn } from '../sets/cached-sets.js';
import { idsInEach, readTreeMap } from '../sets/stored-sets.js';
import { FILE, POSTINGS, TOKENS, writeNgrams } from './build.js';
import { extendNgrams, type Ngrams } from './extend.js';
import { tokensOf } from './trigrams.js';

const SETS: SetColumn = { file: FILE, name: POSTINGS.name, read: readTreeMap };
/** More would rule out hardly any more rows. */
const MOST_TOKENS = 24;
const TOKEN_OVERHEAD = 40;

export const NGRAM: IndexKind<Ngrams> = {
  types: { ngram: [] },
  newestVersion: 1,
  refusalOf(type, name, field) {
    if (isText(field.type) && !differsWhenStored(field)) return undefined;
    const held = field.blob ? 'a blob' : differsWhenStored(field) ? 'JSON' : typeName(field.type);
    return `An ${type} index is for text, and column '${name}' is ${held}`;
  },
  open: (files) => files.opened([FILE], readTokens),
  builder: () => (build) => writeNgrams(build, build.fragments, []),
  extender: extendNgrams,
  lookUp,
};

async function readTokens(file: IndexFile): Promise<Ngrams> {
  const tokens = Uint32Array.from<number>(
    (await file.read(TOKENS.name, [{ start: 0, end: file.rowCount }])).values,
    Number,
  );
  const rowOf = new Map<number, number>();
  for (let row = 0; row < tokens.length; row++) rowOf.set(tokens[row], row);
  return { tokens, rowOf, retainedBytes: 600 + TOKEN_OVERHEAD * tokens.length };
}

/** The index ignores case, so it also serves ILIKE and `lower`. */
function isColumnInAnyCase(node: Bound): boolean {
  const isLowered = node.kind === 'call' && (node.name === 'fold_case' || node.name === 'lower');
  return (isLowered ? node.args[0] : node).kind === 'column';
}

function lookUp({ files, content: { rowOf } }: Segment<Ngrams>, { node, wanted }: ColumnTest): Lookup | undefined {
  if (!wanted || node.kind !== 'like' || !isColumnInAnyCase(node.operand)) return undefined;
  const tokens = tokensOf(node.pattern);
  if (tokens.length === 0) return undefined;
  const rows = tokens.flatMap((token) => rowOf.get(token) ?? []);
  const stride = Math.ceil(rows.length / MOST_TOKENS);
  return {
    exact: false,
    share: 0,
    mostShare: 1,
    async *ids() {
      if (rows.length < tokens.length) return;
      const reading = rows.filter((_, at) => at % stride === 0).map(async (row) => [await cachedSet(files, SETS, row)]);
      yield* idsInEach(await Promise.all(reading), files.yielder);
    },
  };
}
