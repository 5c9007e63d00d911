import type { OutputFormat } from '@pennon/files';
import { InvalidArgumentError, Option } from 'commander';

export type Pairs = Readonly<Record<string, string>>;

export interface GlobalFlags {
  readonly config?: string;
  readonly conf?: Pairs;
  readonly catalog?: string;
}

export interface FormatFlags {
  readonly format: OutputFormat;
}

export const TABLE_ARGUMENT = ['<table>', 'an identifier such as shop.orders, or a path or URI if it has a /'] as const;

export function formatOption(): Option {
  return new Option('--format <format>', 'how to print the rows')
    .choices(['table', 'csv', 'jsonl', 'arrow'])
    .default('table');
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
