// A JSON index is an index of another type, its target, over the values that one path has in a column of documents.
import type { ColumnBatch } from '../../arrow/data.js';
import { sliceBatch, sliceData } from '../../arrow/slice.js';
import { typeName } from '../../arrow/type-name.js';
import { detailsFor, holdsRowIds, jsonDetailsOf, typeOfIndex } from '../../commit/index-types.js';
import { hasStableRowIds, type Snapshot } from '../../commit/snapshot.js';
import { inContext, invalidInput } from '../../errors.js';
import { runSteps } from '../../exec/steps.js';
import { expressionFrom, sourceOf } from '../../expr/compile.js';
import { evaluateRows } from '../../expr/schedule.js';
import type { LanceField } from '../../file/schema.js';
import { JsonDetails } from '../../generated/scalar_indices.js';
import { isJson } from '../../read/user-schema.js';
import { BITMAP } from '../bitmap/bitmap.js';
import { BTREE } from '../btree/btree.js';
import type { IndexKind } from '../kind.js';
import { NGRAM } from '../ngram/ngram.js';
import { type Build, type Builder, derivedBuild, derivedField } from '../segment/build.js';
import { isUnusable, type SegmentFiles, type Unusable } from '../segment/segment-files.js';
import { BLOOM_FILTER } from '../zones/bloom-filter.js';
import { ZONEMAP } from '../zones/zonemap.js';
import { type JsonKey, type JsonValueType, namesIn, testOfValues, VALUE_TYPES } from './paths.js';

const TARGETS = new Map<string, IndexKind>(
  Object.entries({ btree: BTREE, bitmap: BITMAP, ngram: NGRAM, zonemap: ZONEMAP, bloomfilter: BLOOM_FILTER }),
);
const NEW_TARGETS = ['btree', 'bitmap', 'ngram'];
const VALUE_NAMES = [...VALUE_TYPES.keys()];
const BATCH_BYTES = 8 << 20;

export interface JsonIndexOptions {
  /** `json`: the key to index, such as `user` or `$.user.name`. */
  readonly path?: string;
  /** `json`: how its values are read, which is as `json_get_int` and the others read them. */
  readonly valueType?: JsonValueType;
  /** `json`: the type of index that holds them. Default: `btree`. */
  readonly targetType?: 'btree' | 'bitmap' | 'ngram';
}

interface Options extends JsonIndexOptions {
  /** Of an index that is built again. */
  readonly target?: { readonly type: string; readonly options: object };
}

interface JsonIndex {
  readonly key: JsonKey;
  readonly target: IndexKind;
  readonly content: unknown;
}

export const JSON_INDEX: IndexKind<JsonIndex, Options> = {
  types: { json: ['path', 'valueType', 'targetType'] },
  newestVersion: 1,
  refusalOf: (type, name, field) =>
    isJson(field) ? undefined : `A ${type} index is for a JSON column, and column '${name}' is ${typeName(field.type)}`,
  refusalOfIndex: (message) => {
    const found = designOf(jsonDetailsOf(message));
    return isUnusable(found) ? found.unusable : undefined;
  },
  open,
  builder: (_type, field, options, snapshot) => builderOf(field, options, snapshot),
  optionsOf(message, segments) {
    const { path, valueType, target: details } = jsonDetailsOf(message);
    const type = typeOfIndex({ details });
    const inner = segments.map((segment) => ({ ...segment, content: segment.content.content }));
    const options = TARGETS.get(type)?.optionsOf?.({ ...message, details }, inner) ?? {};
    return { path, valueType: VALUE_NAMES[valueType - 1], target: { type, options } };
  },
  lookUp(segment, given) {
    const { key, target, content } = segment.content;
    const test = testOfValues(given, key);
    const lookup = test && target.lookUp?.({ ...segment, content }, test);
    return test && lookup && { ...lookup, exact: lookup.exact && test.exact };
  },
};

function designOf(details: JsonDetails): Omit<JsonIndex, 'content'> | Unusable {
  const targetType = typeOfIndex({ details: details.target });
  const [names, valueType, target] = [
    namesIn(details.path),
    VALUE_NAMES[details.valueType - 1],
    TARGETS.get(targetType),
  ];
  const type = VALUE_TYPES.get(valueType);
  if (names === undefined) return { unusable: 'its path has more than the names of keys' };
  if (type === undefined) return { unusable: 'it does not say of which plain type its values are' };
  if (target === undefined) return { unusable: `Pennon does not read ${targetType} indices of JSON` };
  if ((details.targetVersion ?? 0) > target.newestVersion) return { unusable: 'a later release of Lance wrote it' };
  return { key: { names, valueType, type }, target };
}

async function open(files: SegmentFiles, field: LanceField): Promise<JsonIndex | Unusable> {
  const design = designOf(jsonDetailsOf(files.message));
  if (isUnusable(design)) return design;
  const content = await design.target.open(files, derivedField(field, design.key.type));
  return isUnusable(content) ? content : { ...design, content };
}

function keyOf({ path, valueType }: Options): JsonKey {
  const names = typeof path === 'string' ? namesIn(path) : undefined;
  if (names === undefined)
    throw invalidInput("A json index needs a 'path' of the names of keys, such as 'user' or '$.user.name'");
  const type = valueType && VALUE_TYPES.get(valueType);
  if (valueType === undefined || type === undefined)
    throw invalidInput(`A json index needs a 'valueType', which is one of ${VALUE_NAMES.join(', ')}`);
  return { names, valueType, type };
}

function builderOf(field: LanceField, options: Options, snapshot: Snapshot): Builder {
  const key = keyOf(options);
  const { targetType = 'btree', target: { type, options: own } = { type: targetType, options: {} } } = options;
  const [target, values] = [NEW_TARGETS.includes(targetType) && TARGETS.get(type), derivedField(field, key.type)];
  if (!target) throw invalidInput(`'targetType' must be one of ${NEW_TARGETS.join(', ')}, not '${targetType}'`);
  const refusal = target.refusalOf(type, `${field.name}.${key.names.join('.')}`, values);
  if (refusal !== undefined) throw invalidInput(refusal);
  const buildTarget = target.builder(type, values, own, snapshot);
  // Lance answers through an index only if its path is one bare name.
  const isBare = options.target === undefined && key.names.length === 1 && /^[A-Za-z_]\w*$/.test(key.names[0]);
  const path = isBare ? key.names[0] : options.path;
  return async (build) => {
    const made = await buildTarget(
      derivedBuild(build, key.type, (batches) => valuesIn(build, key, batches)),
      undefined,
    );
    const valueType = VALUE_NAMES.indexOf(key.valueType) + 1;
    const details = JsonDetails.create({ path, target: made.details, valueType, targetVersion: made.indexVersion });
    const indexVersion = hasStableRowIds(build.snapshot) && !holdsRowIds(made) ? 1 : 0;
    return { details: detailsFor('json', JsonDetails.encode(details).finish()), indexVersion };
  };
}

/** It runs the function that filters use, so the index cannot disagree with a scan. */
async function* valuesIn(
  { files: { work }, column, yielder, signal }: Build,
  { names, valueType }: JsonKey,
  batches: AsyncIterable<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  const sql = `json_get_${valueType}(${'json_get('.repeat(names.length - 1)}document${', ?)'.repeat(names.length)}`;
  const fields = [column.field.clone({ name: 'document' })];
  const expression = await runSteps(expressionFrom(sourceOf(sql, { params: names }), fields), yielder);
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; ) {
      const {
        length,
        columns: [documents, ids],
      } = sliceBatch(batch, start, batch.length);
      const values = await evaluateRows(
        { work, signal },
        expression,
        { length, columns: [documents] },
        BATCH_BYTES,
      ).catch((error: unknown) => {
        throw inContext(`Cannot index '${names.join('.')}' of '${column.field.name}' as ${valueType}`, error);
      });
      yield { length: values.length, columns: [values, sliceData(ids, 0, values.length)] };
      start += values.length;
    }
  }
}
