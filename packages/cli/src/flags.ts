import type { OpenTableOptions } from '@pennon/core';
import type { OutputFormat } from '@pennon/files';
import { type Command, InvalidArgumentError, Option } from 'commander';

export type Pairs = Readonly<Record<string, string>>;

export interface GlobalFlags {
  readonly config?: string;
  readonly conf?: Pairs;
  readonly catalog?: string;
}

export interface FormatFlags {
  readonly format: OutputFormat;
}

export interface RowFlags {
  readonly compute?: Pairs;
  readonly orderBy?: string;
}

export type VersionFlags = Pick<OpenTableOptions, 'version' | 'tag' | 'asOf' | 'branch'>;

export const TABLE_ARGUMENT = ['<table>', 'an identifier such as shop.orders, or a path or URI if it has a /'] as const;

export function formatOption(): Option {
  return new Option('--format <format>', 'how to print the rows')
    .choices(['table', 'csv', 'jsonl', 'arrow'])
    .default('table');
}

export function withRowFlags(command: Command): Command {
  return command
    .option('--compute <name=sql>', 'a computed column, such as "total=price * count"; repeatable', collectFormula)
    .option('--order-by <sql>', 'an order, such as "age DESC, name"');
}

function collectFormula(text: string, formulas: Pairs = {}): Pairs {
  const at = text.indexOf('=');
  const name = text.slice(0, Math.max(0, at)).trim();
  if (name === '') throw new InvalidArgumentError('It must be a name, then =, then SQL.');
  if (Object.hasOwn(formulas, name)) throw new InvalidArgumentError(`'${name}' is computed twice.`);
  return { ...formulas, [name]: text.slice(at + 1) };
}

export function withVersionFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--version <version>', 'the table as it was then').argParser(parseCount).conflicts(['tag', 'asOf']),
    )
    .addOption(new Option('--tag <name>', 'the version that this tag names').conflicts(['asOf', 'branch']))
    .option('--as-of <time>', 'the newest version at that time, in UTC unless it has a zone', parseTime)
    .option('--branch <name>', 'a branch, in place of the main one');
}

function parseTime(text: string): Date {
  const [, day, clock = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const time = new Date(`${day}T${clock}${zone}`);
  // `Date` would take 30 February for a day in March.
  if (!Number.isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day)) return time;
  throw new InvalidArgumentError('It must be a time such as 2025-03-14 or 2025-03-14T09:30:00+01:00.');
}

/** Not an `InvalidArgumentError`, whose message would repeat the argument: that may be a secret. */
export function collectPair(text: string, pairs: Pairs = {}): Pairs {
  const at = text.indexOf('=');
  if (at < 1) throw new Error('-c, -o, -p and --type each take KEY=VALUE');
  return { ...pairs, [text.slice(0, at).trim()]: text.slice(at + 1) };
}

export function collect(text: string, texts: readonly string[] = []): readonly string[] {
  return [...texts, text];
}

export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 0.');
  return Number(text);
}

/** Names parted by commas. Backticks keep a comma within a name. */
export function parseNames(text: string): string[] {
  const names = text.match(/(?:`[^`]*`?|[^,`])+/g)?.map((name) => name.trim());
  if (!names) throw new InvalidArgumentError('It must name a column.');
  return names;
}
