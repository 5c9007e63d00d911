/** An integer: a number whenever that is safe, else a bigint. So `===` and `Set` work, and most rows allocate nothing. */
export type Exact = number | bigint;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const MIN_SAFE = -MAX_SAFE;

export function exact(value: bigint): Exact {
  return value >= MIN_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

export function add(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function subtract(a: Exact, b: Exact): Exact {
  return add(a, negate(b));
}

export function negate(value: Exact): Exact {
  return typeof value === 'number' ? 0 - value : -value;
}

export function multiply(a: Exact, b: Exact): Exact {
  // Adding zero turns -0 into 0.
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b + 0;
  return exact(BigInt(a) * BigInt(b));
}

/** Takes the sign of `a`. Here and below, `b` is not zero. */
export function remainder(a: Exact, b: Exact): Exact {
  return typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : exact(BigInt(a) % BigInt(b));
}

/** Rounds toward zero. */
export function divide(a: Exact, b: Exact): Exact {
  return typeof a === 'number' && typeof b === 'number' ? (a - (a % b)) / b + 0 : exact(BigInt(a) / BigInt(b));
}

/** `b` is positive, as in the two below. */
export function divideDown(a: Exact, b: Exact): Exact {
  return remainder(a, b) < 0 ? add(divide(a, b), -1) : divide(a, b);
}

export function divideUp(a: Exact, b: Exact): Exact {
  return negate(divideDown(negate(a), b));
}

/** Rounds to the nearest, and halves away from zero. */
export function divideRounding(a: Exact, b: Exact): Exact {
  const twice = multiply(remainder(a, b), 2);
  return add(divide(a, b), twice >= b ? 1 : negate(twice) >= b ? -1 : 0);
}
