// The options of the JSON and CSV functions, and what the two formats have in common.
import { isDatetime, type SqlType, STRING } from '../types/sql-type.js';
import { clockOf, wallTimeOf } from '../values/datetime.js';
import { findZone, UTC, type Zone } from '../values/zone.js';
import { castValue } from './cast.js';
import { formatterOf, parserOf } from './date-pattern.js';
import { type Kernel, type KernelContext, memoized, Refusal, refuse, type Value } from './kernel.js';

/** The keys are in lower case. */
export type TextOptions = Readonly<Record<string, string | undefined>>;

const PATTERNS: Readonly<Record<string, readonly [option: string, fallback: string]>> = {
  date: ['dateformat', 'yyyy-MM-dd'],
  timestamp: ['timestampformat', "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"],
  timestamp_ntz: ['timestampntzformat', "yyyy-MM-dd'T'HH:mm:ss.SSS"],
};

export function flag(options: TextOptions, key: string, fallback = false): boolean {
  const text = options[key]?.toLowerCase() ?? String(fallback);
  return text === 'true' || (text === 'false' ? false : refuse(`The option ${key} is true or false`));
}

function failsFast({ mode = 'PERMISSIVE' }: TextOptions): boolean {
  return (
    /^failfast$/i.test(mode) || (/^permissive$/i.test(mode) ? false : refuse('The mode is PERMISSIVE or FAILFAST'))
  );
}

/** A kernel whose last argument is its options, as JSON. */
export function withOptions(
  make: (context: KernelContext, options: TextOptions) => (value: never) => Value | undefined,
): Kernel {
  return {
    create(context) {
      const runOf = memoized((text) => {
        const options: TextOptions = JSON.parse(text);
        const { timezone } = options;
        const zone =
          timezone === undefined ? context.zone : (findZone(timezone) ?? refuse(`'${timezone}' is not a time zone`));
        return make({ ...context, zone }, options);
      });
      return (value: never, options: string) => runOf(options)(value);
    },
  };
}

/** For a type that is not nested. */
export function leafWriter(type: SqlType, zone: Zone, options: TextOptions): (value: Value) => string {
  if (!isDatetime(type)) return castValue(type, STRING, zone) as (value: Value) => string;
  const [option, fallback] = PATTERNS[type.kind];
  const format = formatterOf(options[option] ?? fallback, type.kind === 'timestamp' ? zone : UTC);
  return (value) => format(typeof value === 'number' ? wallTimeOf(value) : (value as bigint));
}

/** Undefined for text that is not of the type. */
export function leafReader(type: SqlType, zone: Zone, options: TextOptions): (text: string) => Value | undefined {
  const pattern = isDatetime(type) ? options[PATTERNS[type.kind][0]] : undefined;
  if (pattern !== undefined) {
    const parse = parserOf(pattern, type.kind === 'timestamp' ? zone : undefined);
    return (text) => {
      const time = parse(text);
      return type.kind === 'date' && time !== undefined ? clockOf(time).days : time;
    };
  }
  const convert = castValue(STRING, type, zone);
  return (text) => {
    try {
      return convert(type.kind === 'decimal' ? text.replaceAll(',', '') : text);
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  };
}

/** Gives the row for a record that could not be read whole. The field for corrupt records, if there is one, gets its text. */
export function salvager(type: SqlType, options: TextOptions): (text: string, partial: Value | undefined) => Value {
  const isStrict = failsFast(options);
  const fields = type.kind === 'struct' ? type.fields : undefined;
  return (text, partial) => {
    if (isStrict) refuse(`The record '${text.slice(0, 100)}' is malformed, and the mode is FAILFAST`);
    const values = partial as Value[] | undefined;
    return (
      fields?.map((field, at) => (isForCorrupt(field.name, options) ? text : (values?.[at] ?? null))) ?? values ?? null
    );
  };
}

export function isForCorrupt(name: string, options: TextOptions): boolean {
  return name === (options.columnnameofcorruptrecord ?? '_corrupt_record');
}
