import { parseIdentifier } from '@pennon/core/adapter';
import type { Field } from 'apache-arrow';
import { z } from 'zod';
import { branch, flag, text } from './fields.js';
import { type Handlers, handler, object, tableOf, tableToChange } from './handler.js';

/** A null removes its key. */
const changes = z.record(z.string(), z.string().nullable());
const update = object({ path: text, metadata: changes.default({}), replace: flag.optional() });

export const METADATA_HANDLERS = {
  // The spec says "replace", but Lance's server keeps the keys that are not given, and so nothing is lost.
  updateTableSchemaMetadata: handler({ branch, metadata: changes }, async (call, { branch, metadata }) => {
    const { signal } = call;
    const { version } = await (await tableToChange(call, branch)).updateMetadata({ schema: metadata, signal });
    return Object.fromEntries((await (await tableOf(call, { branch, version })).schema({ signal })).metadata);
  }),

  updateFieldMetadata: handler({ branch, updates: z.array(update).min(1) }, async (call, { branch, updates }) => {
    const { signal } = call;
    const { version } = await (await tableToChange(call, branch)).updateMetadata({ columns: updates, signal });
    const { fields } = await (await tableOf(call, { branch, version })).schema({ signal });
    const found = updates.map(({ path }) => [path, Object.fromEntries(fieldAt(fields, path)?.metadata ?? [])]);
    return { version, fields: Object.fromEntries(found) };
  }),
} satisfies Partial<Handlers>;

function fieldAt(fields: readonly Field[], path: string): Field | undefined {
  const named = (among: readonly Field[], name: string): Field | undefined =>
    among.find((field) => field.name === name) ??
    among.find((field) => field.name.toLowerCase() === name.toLowerCase());
  const [first, ...rest] = named(fields, path) ? [path] : parseIdentifier(path);
  return rest.reduce((field, name) => named(field?.type.children ?? [], name), named(fields, first));
}
