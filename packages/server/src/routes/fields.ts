// Types of fields that many requests have. In a query string everything is text, so each takes that form too.
import { type Page, pageOf } from '@pennon/core/adapter';
import { z } from 'zod';

const fromJsonText = (value: unknown): unknown => {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
};

export const text = z.string().min(1);
export const count = z.preprocess(fromJsonText, z.int().min(0));
export const positive = z.preprocess(fromJsonText, z.int().min(1));
export const flag = z.preprocess(
  (value) => fromJsonText(typeof value === 'string' ? value.toLowerCase() : value),
  z.boolean(),
);
export const textMap = z.preprocess(fromJsonText, z.record(z.string(), z.string()));

/** As the spec has it: `ExistOk` and `exist_ok` are the same, in any case. */
export function plainName(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}

/** One of `names`, in any spelling. The first is the default. */
export function mode<const Names extends readonly [string, ...string[]]>(...names: Names): z.ZodType<Names[number]> {
  const known = (value: unknown): unknown =>
    names.find((name) => plainName(name) === plainName(String(value))) ?? value;
  return z.preprocess((value = names[0]) => known(value), z.enum(names)).default(names[0]);
}

export const PAGED = { page_token: z.string().optional(), limit: positive.optional() };
/** Undefined for the main branch. */
export const branch = z
  .string()
  .transform((name) => (name === '' || name === 'main' ? undefined : name))
  .optional();

interface Paged {
  readonly page_token?: string;
  readonly limit?: number;
}

export function pageOfNames(names: Iterable<string>, { page_token, limit }: Paged): Page {
  return pageOf(names, { pageToken: page_token, limit });
}

/** One page of things with names, in the order of those. */
export function pageByName<Item extends { readonly name: string }>(
  items: readonly Item[],
  request: Paged,
): { items: Item[]; page_token: string | undefined } {
  const byName = new Map(items.map((item) => [item.name, item]));
  const { names, pageToken } = pageOfNames(byName.keys(), request);
  return { items: names.flatMap((name) => byName.get(name) ?? []), page_token: pageToken };
}
