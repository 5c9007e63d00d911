// The corpus is statements and expressions with `;;` between them. `answers/` has what Spark gave for each.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { toValues } from '@pennon/core/internal/arrow';
import { parseQueryText } from '../src/syntax/parse-statement.js';
import { sqlTypeOf } from '../src/types/arrow.js';
import { typeText } from '../src/types/sql-type.js';

export const TOPICS = ['numbers', 'casts', 'text', 'datetime', 'collections', 'formats', 'queries'];

const fileOf = (name) => new URL(`corpus/${name}`, import.meta.url);
const linesOf = (name) => readFileSync(fileOf(name), 'utf8').split('\n').filter(Boolean);

/** Spark answers these, and Pennon says that they are not supported. One that starts to work must leave the list. */
export const REFUSED = linesOf('refused.txt');
export const TABLES = linesOf('tables.sql').map((line) => /^(\w+): (.*)$/.exec(line).slice(1));

/** The first call of each function comes again with a null for each of its arguments in turn. */
export function casesOf(topic) {
  const [cases, called] = [[], new Set()];
  let zone = 'UTC';
  for (const line of linesOf(`${topic}.sql`)) {
    if (line.startsWith('@zone ')) zone = line.slice('@zone '.length);
    else {
      for (const text of line.split(' ;; ')) {
        const variants = topic === 'queries' || REFUSED.includes(text) ? [text] : [text, ...withNulls(text, called)];
        for (const variant of variants) {
          const sql = topic === 'queries' ? variant : `SELECT ${variant} FROM VALUES (1)`;
          cases.push({ key: zone === 'UTC' ? variant : `${variant} @${zone}`, sql, zone });
        }
      }
    }
  }
  return cases;
}

function withNulls(text, called) {
  const sql = `SELECT ${text}`;
  const call = attempt(() => parseQueryText(sql).body.items[0].expr);
  // For a null index, Spark wrongly marks the item as never null, and so gives 0.
  if (call?.kind !== 'call' || called.has(call.name) || ['[]', 'element_at'].includes(call.name)) return [];
  called.add(call.name);
  const values = call.args.filter((arg) => arg.kind !== 'lambda' && !/^[A-Z]+$/.test(sql.slice(arg.start, arg.end)));
  return values.map(
    ({ start, end }) => `${sql.slice(7, start)}if(false, ${sql.slice(start, end)}, NULL)${sql.slice(end)}`,
  );
}

export function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function readAnswers(topic) {
  const name = `answers/${topic}.jsonl`;
  return new Map(existsSync(fileOf(name)) ? linesOf(name).map((line) => JSON.parse(line)) : []);
}

export function writeAnswers(topic, answers) {
  writeFileSync(fileOf(`answers/${topic}.jsonl`), [...answers].map((entry) => `${JSON.stringify(entry)}\n`).join(''));
}

/** Rows are sorted unless the query sorts them. */
export async function answerOf(sql, schema, batches) {
  const rows = [];
  for await (const { length, columns } of batches) {
    const values = columns.map((column) => toValues(column, { lossless: true }));
    for (let row = 0; row < length; row++) rows.push(values.map((column) => plain(column[row])));
  }
  if (!/ORDER BY [^()]*(\([^()]*\)[^()]*)*$/.test(sql))
    rows.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  const types = schema.fields.map(({ type }) => typeText(sqlTypeOf(type)));
  return { types, rows, names: schema.fields.map(({ name }) => name) };
}

/** Doubles keep 13 digits, since Java's and C's mathematics differ in the last ones. */
function plain(value) {
  if (typeof value === 'number') return Number.isFinite(value) ? Number(value.toPrecision(13)) + 0 : String(value);
  if (typeof value === 'bigint') return String(value);
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return `x${Buffer.from(value).toString('hex')}`;
  return Array.from(Symbol.iterator in value ? value : Object.values(value), plain);
}
