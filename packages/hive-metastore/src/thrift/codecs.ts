// Thrift types as values, so that a struct is defined in a few lines and needs no generated code.
import { garbled, Tag } from './scanner.js';
import type { WireReader, WireWriter } from './wire.js';

export interface Codec<T> {
  readonly tag: number;
  read(reader: WireReader): T;
  write(writer: WireWriter, value: T): void;
}

export type ValueOf<C> = C extends Codec<infer T> ? T : never;

export const text: Codec<string> = {
  tag: Tag.string,
  read: ({ protocol }) => protocol.readString(),
  write: ({ protocol }, value) => protocol.writeBinary(Buffer.from(value)),
};

export const bool: Codec<boolean> = {
  tag: Tag.bool,
  read: ({ protocol }) => protocol.readBool(),
  write: ({ protocol }, value) => protocol.writeBool(value),
};

export const i32: Codec<number> = {
  tag: Tag.i32,
  read: ({ protocol }) => protocol.readI32(),
  write: ({ protocol }, value) => protocol.writeI32(value),
};

export const textMap: Codec<Readonly<Record<string, string>>> = {
  tag: Tag.map,
  read(reader) {
    const { ktype, vtype, size } = reader.protocol.readMapBegin();
    if (size > 0) for (const tag of [ktype, vtype]) expectTag(tag, text);
    return Object.fromEntries(Array.from({ length: size }, () => [text.read(reader), text.read(reader)]));
  },
  write(writer, value) {
    const entries = Object.entries(value);
    writer.protocol.writeMapBegin(text.tag, text.tag, entries.length);
    for (const part of entries.flat()) text.write(writer, part);
  },
};

export function list<T>(member: Codec<T>): Codec<readonly T[]> {
  return {
    tag: Tag.list,
    read(reader) {
      const { etype, size } = reader.protocol.readListBegin();
      if (size > 0) expectTag(etype, member);
      const values: T[] = [];
      while (values.length < size) values.push(member.read(reader));
      return values;
    },
    write(writer, values) {
      writer.protocol.writeListBegin(member.tag, values.length);
      for (const value of values) member.write(writer, value);
    },
  };
}

export type Fields = Readonly<Record<string, readonly [id: number, codec: Codec<unknown>, presence?: 'required']>>;

type RequiredNames<F extends Fields> = { [Name in keyof F]: F[Name][2] extends 'required' ? Name : never }[keyof F];

export type Struct<F extends Fields> = { readonly [Name in RequiredNames<F>]: ValueOf<F[Name][1]> } & {
  readonly [Name in Exclude<keyof F, RequiredNames<F>>]?: ValueOf<F[Name][1]>;
};

interface RawField {
  readonly id: number;
  readonly tag: number;
  readonly bytes: Buffer;
}

/** Holds the fields that a definition leaves out. A spread copies it, so a changed struct goes back with all of them. */
const OTHER_FIELDS = Symbol('other fields');

type AnyStruct = Record<string, unknown> & { [OTHER_FIELDS]?: RawField[] };

export function struct<const F extends Fields>(fields: F): Codec<Struct<F>> {
  const defined = Object.entries(fields).map(([name, [id, codec, presence]]) => ({ name, id, codec, presence }));
  const byId = new Map(defined.map((field) => [field.id, field]));
  return {
    tag: Tag.struct,
    read(reader) {
      const others: RawField[] = [];
      const value: AnyStruct = { [OTHER_FIELDS]: others };
      const seen = new Set<number>();
      for (;;) {
        const { ftype: tag, fid: id } = reader.protocol.readFieldBegin();
        if (tag === Tag.stop) break;
        if (seen.has(id)) throw garbled(`it has field ${id} twice`);
        seen.add(id);
        const field = byId.get(id);
        if (field === undefined) others.push({ id, tag, bytes: reader.readRaw(tag) });
        else value[field.name] = expectTag(tag, field.codec).read(reader);
      }
      const missing = defined.find(({ id, presence }) => presence === 'required' && !seen.has(id));
      if (missing !== undefined) throw garbled(`it lacks the field ${missing.name}`);
      return value as Struct<F>;
    },
    write(writer, value: AnyStruct) {
      for (const { name, id, codec } of defined) {
        if (value[name] === undefined) continue;
        writer.protocol.writeFieldBegin(name, codec.tag, id);
        codec.write(writer, value[name]);
      }
      for (const { id, tag, bytes } of value[OTHER_FIELDS] ?? []) {
        writer.protocol.writeFieldBegin('', tag, id);
        writer.write(bytes);
      }
      writer.protocol.writeFieldStop();
    },
  };
}

export function hasOtherFields(value: object): boolean {
  return ((value as AnyStruct)[OTHER_FIELDS]?.length ?? 0) > 0;
}

function expectTag<T>(tag: number, codec: Codec<T>): Codec<T> {
  if (tag === codec.tag) return codec;
  throw garbled(`it has a value of type ${tag} where one of type ${codec.tag} belongs`);
}
