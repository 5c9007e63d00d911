// apache-arrow follows the counts and pointers in a header without checking them, so a damaged one could make it
// loop or allocate without end. These walks bound its work by the header's size. Slots are those of Arrow's .fbs files.
import { MessageHeader, Type } from 'apache-arrow';
import { corrupt, unsupported } from '../../errors.js';
import { MAX_DEPTH } from '../adopt-schema.js';

const UNREADABLE_TYPES: Readonly<Record<number, string>> = {
  22: 'run_end_encoded',
  25: 'list_view',
  26: 'large_list_view',
};
/** Writers may point many fields at one string, so a sound header can be visited more than once. */
const VISITS_PER_BYTE = 16;

export function verifyMessage(bytes: Uint8Array): void {
  const walk = new Walk(bytes);
  const message = walk.follow(0);
  verifyMetadata(walk, message, 4);
  const header = walk.table(message, 2);
  const kind = walk.byte(message, 1);
  if (kind === MessageHeader.Schema) verifySchema(walk, header);
  else if (kind === MessageHeader.RecordBatch) verifyBatch(walk, header);
  else if (kind === MessageHeader.DictionaryBatch) verifyBatch(walk, walk.table(header, 1));
  else throw corrupt(`A message is of the unknown kind ${kind}`);
}

export function verifyFooter(bytes: Uint8Array): void {
  const walk = new Walk(bytes);
  const footer = walk.follow(0);
  verifySchema(walk, walk.table(footer, 1));
  walk.vector(footer, 2, 24);
  walk.vector(footer, 3, 24);
}

function verifySchema(walk: Walk, schema: number): void {
  if (walk.byte(schema, 0) !== 0) throw unsupported('Big-endian Arrow data is not supported');
  for (const field of walk.tables(schema, 1)) verifyField(walk, field, []);
  verifyMetadata(walk, schema, 2);
}

function verifyField(walk: Walk, field: number, parents: readonly string[]): void {
  const path = [...parents, walk.text(field, 0)];
  if (parents.length > MAX_DEPTH) throw corrupt(`Column '${path[0]}' is nested over ${MAX_DEPTH} deep`);
  const typeId = walk.byte(field, 2);
  if (typeId === Type.NONE) throw corrupt(`Column '${path.join('.')}' has no type`);
  const unreadable = typeId === Type.Union ? 'union' : UNREADABLE_TYPES[typeId];
  if (unreadable) throw unsupported(`Column '${path.join('.')}' has the type ${unreadable}, which Lance cannot store`);
  if (typeId === Type.Timestamp) walk.text(walk.table(field, 3), 1);
  for (const child of walk.tables(field, 5)) verifyField(walk, child, path);
  verifyMetadata(walk, field, 6);
}

function verifyBatch(walk: Walk, batch: number): void {
  walk.vector(batch, 1, 16);
  walk.vector(batch, 2, 16);
  walk.vector(batch, 4, 8);
}

function verifyMetadata(walk: Walk, table: number, slot: number): void {
  for (const entry of walk.tables(table, slot)) {
    walk.vector(entry, 0, 1);
    walk.vector(entry, 1, 1);
  }
}

/** Reads FlatBuffers tables by position. Reading outside the bytes throws. */
class Walk {
  private readonly view: DataView;
  private budget: number;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.budget = bytes.length * VISITS_PER_BYTE;
  }

  follow(pointer: number): number {
    return pointer + this.view.getUint32(pointer, true);
  }

  byte(table: number, slot: number): number {
    const at = this.locate(table, slot);
    return at === undefined ? 0 : this.view.getUint8(at);
  }

  table(parent: number, slot: number): number {
    const at = this.locate(parent, slot);
    if (at === undefined) throw corrupt('A header lacks a required part');
    return this.follow(at);
  }

  vector(table: number, slot: number, itemBytes: number): { start: number; count: number } {
    const at = this.locate(table, slot);
    if (at === undefined) return { start: 0, count: 0 };
    const start = this.follow(at) + 4;
    const count = this.view.getUint32(start - 4, true);
    this.budget -= count * itemBytes;
    if (start + count * itemBytes > this.bytes.length || this.budget < 0) {
      throw corrupt('A header claims more than it holds');
    }
    return { start, count };
  }

  tables(table: number, slot: number): number[] {
    const { start, count } = this.vector(table, slot, 4);
    return Array.from({ length: count }, (_, i) => this.follow(start + 4 * i));
  }

  text(table: number, slot: number): string {
    const { start, count } = this.vector(table, slot, 1);
    return new TextDecoder().decode(this.bytes.subarray(start, start + count));
  }

  private locate(table: number, slot: number): number | undefined {
    const layout = table - this.view.getInt32(table, true);
    const entry = 4 + 2 * slot;
    const offset = entry < this.view.getInt16(layout, true) ? this.view.getInt16(layout + entry, true) : 0;
    return offset === 0 ? undefined : table + offset;
  }
}
