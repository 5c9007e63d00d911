import { Field, List, Map_, Struct } from 'apache-arrow';
import { fromValues } from '../../src/arrow/from-values.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { runAtOnce } from '../../src/exec/steps.js';
import { expressionFrom, predicateFrom, sourceOf } from '../../src/expr/compile.js';
import { loadRegexpsFor } from '../../src/expr/functions/regexp-engine.js';

export const list = (type) => new List(new Field('item', type, true));
export const struct = (types) => new Struct(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
export const map = (key, value) =>
  new Map_(new Field('entries', new Struct([new Field('key', key, false), new Field('value', value, true)]), false));

/** A table from `{ name: [type, values] }`, with the two ways to run SQL on it. */
export function tableOf(columns) {
  const fields = Object.entries(columns).map(([name, [type]]) => new Field(name, type, true));
  const data = fields.map((field) => fromValues(columns[field.name][1], field, 0));
  const batchFor = ({ inputs }) => ({ length: data[0].length, columns: inputs.map((index) => data[index]) });
  return {
    fields,
    batch: { length: data[0].length, columns: data },
    where(sql, params?) {
      const predicate = compilePredicate(sql, fields, { params });
      return [...predicate.select(batchFor(predicate))];
    },
    values(sql, params?) {
      const expression = compileExpression(sql, fields, { params });
      return toValues(expression.evaluate(batchFor(expression)), { lossless: true });
    },
  };
}

await loadRegexpsFor('regexp');

export const compilePredicate = (sql, fields, options = {}) => runAtOnce(predicateFrom(sourceOf(sql, options), fields));
export const compileExpression = (sql, fields, options = {}) =>
  runAtOnce(expressionFrom(sourceOf(sql, options), fields));
