// What the kernels ask of JavaScript. src/kernels/heap.ts answers.

/** Throws, and so leaves the input to the general readers, which either read it or say what is wrong with it. */
@external('host', 'decline')
export declare function decline(): void;

/** For the few numbers that 64 bits cannot round. */
@external('host', 'numberAt')
export declare function numberAt(start: usize, length: usize): f64;

@external('host', 'fitsDoubleAt')
export declare function fitsDoubleAt(start: usize, length: usize): bool;

/** `cells` is the row's first cell, and the others follow it `stride` bytes apart. */
@external('host', 'repeatsHeader')
export declare function repeatsHeader(cells: usize, stride: usize, count: u32): bool;
