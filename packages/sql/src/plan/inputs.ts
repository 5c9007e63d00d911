import { invalidInput } from '@pennon/core/adapter';
import type { TextWork } from '../sandbox/text-work.js';
import type { QueryText } from '../syntax/query-text.js';
import { NARROW, type SourceShape } from './narrow.js';
import type { WholeNames } from './qualifiers.js';
import { FIND_QUOTED_COLUMN } from './quoted-columns.js';
import type { Source } from './sources.js';
import type { EngineCall, Input } from './types.js';

/** Each source, with only the columns and rows that the query can use. A test that takes text for a column is refused. */
export async function narrowInputs(
  text: QueryText,
  sources: ReadonlyMap<string, Source>,
  wholeNames: WholeNames,
  textWork: TextWork,
  { settings, signal }: EngineCall,
): Promise<Input[]> {
  if (sources.size === 0) return [];
  if (text.sql.includes('"')) {
    const columns = [...new Set(sources.values())].flatMap(({ fields }) => fields.map(({ name }) => name));
    const quoted = await textWork.run(FIND_QUOTED_COLUMN, { text, columns }, text.sql.length, signal);
    if (quoted) throw invalidInput(`${quoted} is a string. For the column, use backticks or no quotes`);
  }
  const shapes = new Map([...sources].map(([name, source]) => [name, shapeOf(source)]));
  const task = { text, sources: shapes, wholeNames, settings: settings.text };
  const narrowings = await textWork.run(NARROW, task, text.sql.length, signal);
  const [inputs, yielder] = [[] as Input[], textWork.yielder(signal)];
  // Mentions of one table share a list, so that it is sent to a child process once.
  const shown = new Map<Source, Input['fields']>();
  for (const [name, each] of sources) {
    const { hidden, columns, ...narrowing } = narrowings[inputs.length];
    const { label, source, stamp, rows, bytes } = each;
    const fields =
      (hidden.length === 0 && shown.get(each)) ||
      each.fields.filter((field) => !field.hidden || hidden.includes(field.name));
    if (hidden.length === 0) shown.set(each, fields);
    inputs.push({
      name,
      label,
      source,
      stamp,
      rows,
      bytes,
      fields,
      columns: columns ?? fields.map((field) => field.name),
      ...narrowing,
    });
    await yielder.step();
  }
  return inputs;
}

function shapeOf({ source, fields, stored, bytes, key, hold, pushesFilters, pushesLimit }: Source): SourceShape {
  return { isTable: source.kind === 'table', fields, stored, bytes, key, hold, pushesFilters, pushesLimit };
}
