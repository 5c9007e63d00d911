import { invalidInput } from '@pennon/core/adapter';
import type { SqlCallOptions } from '@pennon/sql';

/** `NAME=TEXT` is always text, so that `007` stays as it is. `NAME:=JSON` has JSON's type. Numbers name the `?` marks. */
export function parametersOf(flags: readonly string[]): SqlCallOptions['params'] {
  const values = new Map<string, unknown>();
  for (const flag of flags) {
    const [, name, isJson, text] = /^([\p{L}\p{N}_]+)(:?)=(.*)$/su.exec(flag) ?? [];
    // The value is not repeated, since it may be a secret.
    if (name === undefined) throw invalidInput('--param takes NAME=TEXT or NAME:=JSON');
    if (values.has(name)) throw invalidInput(`--param gives '${name}' twice`);
    values.set(name, isJson ? parseJson(name, text) : text);
  }
  if (![...values.keys()].some((name) => /^\d+$/.test(name))) return Object.fromEntries(values);
  return Array.from(values.keys(), (_, at) => {
    if (!values.has(String(at + 1)))
      throw invalidInput(`--param numbers the ? marks from 1, and lacks number ${at + 1}`);
    return values.get(String(at + 1));
  });
}

function parseJson(name: string, text: string): unknown {
  if (/^\s*-?\d{16,}\s*$/.test(text)) return BigInt(text);
  const keepExact = (_: string, value: unknown): unknown => {
    const isRounded =
      Number.isInteger(value) && !Number.isSafeInteger(value) && /(?<![\d.])\d{16,}(?![\d.eE])/.test(text);
    if (isRounded)
      throw invalidInput(`--param ${name} has an integer that JSON would round. Give it as text, and CAST it`);
    return value;
  };
  try {
    return JSON.parse(text, keepExact);
  } catch (error) {
    throw error instanceof SyntaxError ? invalidInput(`--param ${name}:= needs JSON. For text, write ${name}=`) : error;
  }
}
