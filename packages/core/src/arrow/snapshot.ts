import { bytesOfValue, kindOf } from './value-kind.js';

/** What any value costs besides its contents. */
const OVERHEAD_BYTES = 16;

/** Makes deep copies of rows that must be held while their producer goes on, and may reuse them. */
export class Snapshots {
  /** Roughly the memory that the copies hold. */
  bytes = 0;

  /** `value` has been through inference, which refuses circular ones. */
  copy(value: unknown): unknown {
    this.bytes += OVERHEAD_BYTES + (typeof value === 'string' ? value.length : 0);
    switch (kindOf(value)) {
      case 'date':
        return new Date((value as Date).getTime());
      case 'bytes':
        return this.counted(new Uint8Array(bytesOfValue(value)));
      case 'vector':
        return this.counted((value as Float32Array).slice());
      case 'array':
        return Array.from(value as Iterable<unknown>, (item) => this.copy(item));
      case 'map':
        return new Map(Array.from(value as Map<unknown, unknown>, ([key, item]) => [this.copy(key), this.copy(item)]));
      case 'object': {
        const members: [string, unknown][] = [];
        for (const key in value as object) members.push([key, this.copy((value as Record<string, unknown>)[key])]);
        return Object.fromEntries(members);
      }
      default:
        return value;
    }
  }

  private counted(copy: ArrayBufferView): ArrayBufferView {
    this.bytes += copy.byteLength;
    return copy;
  }
}
