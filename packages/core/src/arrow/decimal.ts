import type { Data, Decimal } from 'apache-arrow';

/** The number `unscaled / 10 ** scale`. */
export interface DecimalValue {
  readonly unscaled: bigint;
  readonly scale: number;
}

// The limits keep hostile text from making huge integers. The widest decimal has 76 digits, a double 309.
const DECIMAL_PATTERN = /^([+-]?)(?=\.?\d)(\d{0,400})(?:\.(\d{0,400}))?(?:e([+-]?\d{1,3}))?$/i;
const POWERS_OF_TEN: readonly bigint[] = Array.from({ length: 77 }, (_, exponent) => 10n ** BigInt(exponent));

export function powerOfTen(exponent: number): bigint {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}

/** Text such as `-12.50` or `1e-3`, exactly. Undefined for any other text. */
export function parseDecimal(text: string): DecimalValue | undefined {
  const parts = DECIMAL_PATTERN.exec(text);
  if (!parts) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = parts;
  const digits = BigInt(whole + fraction);
  return { unscaled: sign === '-' ? -digits : digits, scale: fraction.length - Number(exponent) };
}

/** With exactly `scale` decimals and no exponent. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * powerOfTen(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Undefined when a digit other than zero would be dropped. */
export function rescaleDecimal(unscaled: bigint, fromScale: number, toScale: number): bigint | undefined {
  if (toScale >= fromScale) return unscaled * powerOfTen(toScale - fromScale);
  const divisor = powerOfTen(fromScale - toScale);
  return unscaled % divisor === 0n ? unscaled / divisor : undefined;
}

export function fitsPrecision(unscaled: bigint, precision: number): boolean {
  return (unscaled < 0n ? -unscaled : unscaled) < powerOfTen(precision);
}

/** Reads the unscaled integers of a decimal column. */
export function decimalReader(data: Data): (row: number) => bigint {
  const { buffer, byteOffset, byteLength }: Uint32Array = data.values;
  const view = new DataView(buffer, byteOffset, byteLength);
  const width = (data.type as Decimal).bitWidth / 8;
  return (row) => {
    const start = row * width;
    let value = view.getBigInt64(start + width - 8, true);
    for (let at = start + width - 16; at >= start; at -= 8) value = (value << 64n) | view.getBigUint64(at, true);
    return value;
  };
}

/** Stores an unscaled integer in two's complement, in a buffer of `bitWidth / 64` words for each row. */
export function writeDecimal(words: BigInt64Array, row: number, bitWidth: number, unscaled: bigint): void {
  const count = bitWidth / 64;
  let rest = unscaled;
  for (let word = 0; word < count; word++) {
    words[row * count + word] = rest;
    rest >>= 64n;
  }
}
