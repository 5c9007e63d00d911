import type { ColumnKernel } from './frame.js';

export const MATH_NAMES = [
  'exp',
  'log',
  'log2',
  'log10',
  'cbrt',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'acosh',
  'atanh',
] as const;

type MathName = (typeof MATH_NAMES)[number];

/** WebAssembly has none of these, and a port would differ from `Math` in the last digit. */
export function mathKernel(name: MathName): ColumnKernel {
  return (frame, slots) => {
    const out = frame.strictSlots([slots]);
    applyToEach(name, frame.doubles, slots >> 3, out >> 3, frame.count);
    return out;
  };
}

function applyToEach(name: MathName, doubles: Float64Array, from: number, to: number, count: number): void {
  for (let row = 0; row < count; row++) doubles[to + row] = apply(name, doubles[from + row]);
}

/** Each call is written out, so that the compiler knows it and boxes no number. */
function apply(name: MathName, x: number): number {
  switch (name) {
    case 'exp':
      return Math.exp(x);
    case 'log':
      return Math.log(x);
    case 'log2':
      return Math.log2(x);
    case 'log10':
      return Math.log10(x);
    case 'cbrt':
      return Math.cbrt(x);
    case 'sin':
      return Math.sin(x);
    case 'cos':
      return Math.cos(x);
    case 'tan':
      return Math.tan(x);
    case 'asin':
      return Math.asin(x);
    case 'acos':
      return Math.acos(x);
    case 'atan':
      return Math.atan(x);
    case 'sinh':
      return Math.sinh(x);
    case 'cosh':
      return Math.cosh(x);
    case 'tanh':
      return Math.tanh(x);
    case 'asinh':
      return Math.asinh(x);
    case 'acosh':
      return Math.acosh(x);
    case 'atanh':
      return Math.atanh(x);
  }
}
