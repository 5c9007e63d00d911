// IEEE 754 half floats, which Node 20 has no array for.

/** The smallest magnitude that rounds to infinity. */
export const HALF_OVERFLOW = 65_520;

const SMALLEST_NORMAL = 2 ** -14;
/** Adding this to a double and taking it away again rounds to a whole number, with ties to even. */
const ROUNDER = 2 ** 52;
/** The value of the last bit of the fraction, by exponent field. */
const STEPS = Float64Array.from({ length: 32 }, (_, exponent) => 2 ** (Math.max(exponent, 1) - 25));

export function halfToNumber(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = 1 - ((bits >> 14) & 2);
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction : fraction + 1024) * STEPS[exponent];
}

/** Rounds once, to the nearest half with ties to even. */
export function numberToHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= HALF_OVERFLOW) return sign | 0x7c00;
  const exponent = magnitude < SMALLEST_NORMAL ? 1 : 32 - Math.clz32(magnitude / SMALLEST_NORMAL);
  const steps = magnitude / STEPS[exponent] + ROUNDER - ROUNDER;
  // The leading bit of `steps`, and any carry from rounding, land in the exponent field.
  return sign | (((exponent - 1) << 10) + steps);
}

export function halvesToFloats(halves: Uint16Array): Float32Array {
  const floats = new Float32Array(halves.length);
  for (let i = 0; i < halves.length; i++) floats[i] = halfToNumber(halves[i]);
  return floats;
}
