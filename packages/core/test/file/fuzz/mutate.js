// Ways to damage a file. `random(limit)` gives a whole number below `limit`.
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';

const DATA_FOOTER = 40;
const MANIFEST_FOOTER = 16;
const EXTREMES = [0n, 1n, 2n, 7n, 64n, 255n, 1025n, 65_535n, 2n ** 24n, 2n ** 28n, 2n ** 31n - 1n, 2n ** 31n].concat([
  2n ** 32n - 1n,
  2n ** 32n,
  2n ** 40n,
  2n ** 53n - 1n,
  2n ** 63n,
  2n ** 64n - 1n,
]);
const TEXTS = ['', '../../outside.lance', '/outside', 'a/../../b', '..\\..\\c', 'struct', 'list', 'map', 'null', 'bool']
  .concat(['blob', 'json', 'string', 'fixed_size_list:float:0', 'fixed_size_list:double:999999999', '2.0', '0.1'])
  .concat(['fixed_size_list:struct:999999999', 'fixed_size_binary:0', 'dict:string:int8:false', 'decimal:128:0:-999']);

const pick = (choices, random) => choices[random(choices.length)];

export function mutate(name, original, random) {
  const bytes = Buffer.from(original);
  if (random(3) > 0 && name.endsWith('.manifest')) return mutateManifest(bytes, random);
  const hasColumnMessages = name.endsWith('.lance') && bytes.readUInt32LE(bytes.length - 8) !== 2 << 16;
  return hasColumnMessages && random(5) < 2 ? mutateColumn(bytes, random) : mutateBytes(bytes, random);
}

function mutateBytes(bytes, random) {
  if (random(25) === 0) return bytes.subarray(0, random(bytes.length));
  for (let count = 1 + random(3); count > 0 && bytes.length >= 8; count--) {
    const last = bytes.length - 8;
    // Headers and tables lie at the end of a file, and at the start of its buffers, which are aligned to 64 bytes.
    const places = [random(last), random(last), last - random(100), (random(last) & ~63) + random(20)];
    const at = Math.max(0, Math.min(last, pick(places, random)));
    if (random(2) === 0) bytes[at + random(8)] ^= 1 << random(8);
    else bytes.set(littleEndian(pick(EXTREMES, random)).subarray(0, 1 << random(4)), at);
  }
  return bytes;
}

function littleEndian(value) {
  return new Uint8Array(BigUint64Array.of(BigInt(value)).buffer);
}

function mutateManifest(bytes, random) {
  const start = Number(bytes.readBigUInt64LE(bytes.length - MANIFEST_FOOTER));
  const message = mutateMessage(bytes.subarray(start + 4, -MANIFEST_FOOTER), random);
  const length = littleEndian(message.length).subarray(0, 4);
  return Buffer.concat([bytes.subarray(0, start), length, message, bytes.subarray(-MANIFEST_FOOTER)]);
}

/** The changed message goes just before the footer, and the table of columns points to it. */
function mutateColumn(bytes, random) {
  const footer = bytes.length - DATA_FOOTER;
  const entry = Number(bytes.readBigUInt64LE(footer + 8)) + 16 * random(bytes.readUInt32LE(footer + 28));
  const start = Number(bytes.readBigUInt64LE(entry));
  const message = mutateMessage(bytes.subarray(start, start + Number(bytes.readBigUInt64LE(entry + 8))), random);
  bytes.set(littleEndian(footer), entry);
  bytes.set(littleEndian(message.length), entry + 8);
  return Buffer.concat([bytes.subarray(0, footer), message, bytes.subarray(footer)]);
}

/** Changes one field at any depth, and leaves the protobuf framing sound, so that the damage gets past the decoder. */
function mutateMessage(bytes, random) {
  const fields = parseMessage(bytes) ?? [];
  const places = (list) => list.flatMap((field) => [[list, field], ...places(field.fields ?? [])]);
  if (fields.length === 0) return bytes;
  const [list, field] = pick(places(fields), random);
  const draw = random(10);
  if (draw === 0) list.splice(list.indexOf(field), 1);
  else if (draw === 1) list.push(field);
  else if (draw === 2) field.number = 1 + random(15);
  else if (field.type === WireType.Varint) field.value = draw < 5 ? field.value ^ 1n : pick(EXTREMES, random);
  else {
    const number = new BinaryWriter().uint64(pick(EXTREMES, random)).finish();
    const text = Buffer.from(pick(TEXTS, random));
    const value = pick(
      [text, Buffer.concat([number, field.value.subarray(1)]), mutateBytes(Buffer.from(field.value), random)],
      random,
    );
    Object.assign(field, { value, fields: undefined });
  }
  return writeMessage(fields);
}

/** Undefined for bytes that do not read as a message of numbers and byte strings. */
function parseMessage(bytes) {
  const reader = new BinaryReader(bytes);
  const fields = [];
  try {
    while (reader.pos < reader.len) {
      const [number, type] = reader.tag();
      if (type !== WireType.Varint && type !== WireType.LengthDelimited) return undefined;
      const value = type === WireType.Varint ? reader.uint64() : reader.bytes();
      fields.push({ number, type, value, fields: type === WireType.Varint ? undefined : parseMessage(value) });
    }
  } catch {
    return undefined;
  }
  return Buffer.compare(writeMessage(fields), bytes) === 0 ? fields : undefined;
}

function writeMessage(fields) {
  const writer = new BinaryWriter();
  for (const { number, type, value, fields: inner } of fields) {
    if (type === WireType.Varint) writer.tag(number, type).uint64(value);
    else writer.tag(number, type).bytes(inner ? writeMessage(inner) : value);
  }
  return writer.finish();
}
