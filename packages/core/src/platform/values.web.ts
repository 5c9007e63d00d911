// Tags, unlike `instanceof`, also know the values of other frames.
export { dequal as isDeepStrictEqual } from 'dequal';

function hasTag(value: unknown, tag: string): boolean {
  return typeof value === 'object' && Object.prototype.toString.call(value) === `[object ${tag}]`;
}

export function isAnyArrayBuffer(value: unknown): value is ArrayBufferLike {
  return hasTag(value, 'ArrayBuffer') || hasTag(value, 'SharedArrayBuffer');
}

export function isDate(value: unknown): value is Date {
  return hasTag(value, 'Date');
}

export function isMap(value: unknown): value is Map<unknown, unknown> {
  return hasTag(value, 'Map');
}

export function isTypedArray(value: unknown): boolean {
  return ArrayBuffer.isView(value) && !hasTag(value, 'DataView');
}

export function isUint8Array(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && hasTag(value, 'Uint8Array');
}
