import { bytesOf } from '../../arrow/data.js';
import type { Executor } from '../../exec/executor.js';
import { Limiter } from '../../exec/limiter.js';
import type { WorkShare } from '../../exec/work-share.js';
import type { Kernels } from '../../generated/kernels.js';
import { kernelTask } from '../../wasm/kernel-task.js';

/** A number, or a region whose address the kernel gets: one to copy in, one to copy out, or so many bytes to work in. */
type Argument = number | { input: ArrayBufferView } | { output: ArrayBufferView } | { scratch: number };

/** Multiplications that take about 5 ms. */
const SHORT_JOB = 30e6;
/** Below this many in all, threads would take longer to start than they save. */
const WORTH_THREADS = 2e9;

/** `multiplications` is about how many the whole build takes. */
export function executorFor(work: WorkShare, multiplications: number): Executor {
  return multiplications < WORTH_THREADS ? work.inSteps : work.onWorkers;
}

export function kernelsFor(work: WorkShare, multiplications: number, signal: AbortSignal | undefined): KernelRunner {
  return new KernelRunner(executorFor(work, multiplications), signal);
}

/** Runs the kernels of one build as tasks. */
export class KernelRunner {
  readonly #executor: Executor;
  readonly #signal: AbortSignal | undefined;
  /** Only the jobs that run have a copy of their input, and they hand its buffer on. */
  readonly #limiter: Limiter;
  readonly #spare: ArrayBuffer[] = [];

  constructor(executor: Executor, signal?: AbortSignal) {
    this.#executor = executor;
    this.#signal = signal;
    this.#limiter = new Limiter(executor.width);
  }

  /** How many jobs run at once. */
  get width(): number {
    return this.#executor.width;
  }

  /** How many multiplications to put in a job. */
  get jobSize(): number {
    return this.#executor.holdsCaller ? SHORT_JOB : 4 * SHORT_JOB;
  }

  /** Inputs must not change until it has settled. */
  run(kernel: keyof Kernels, given: readonly Argument[]): Promise<number> {
    return this.#limiter.run(async () => {
      const { offsets, inputEnd, outputEnd, size } = layOut(given);
      const bytes = new Uint8Array(this.#bufferOf(outputEnd), 0, outputEnd);
      const args = given.map((arg, position) => {
        if (typeof arg === 'number') return arg;
        if ('input' in arg) bytes.set(bytesOf(arg.input), offsets[position]);
        return { offset: offsets[position] };
      });
      const call = { signal: this.#signal, transfer: [bytes.buffer] };
      const done = await this.#executor.run(kernelTask, { kernel, args, bytes, inputEnd, size }, call);
      given.forEach((arg, position) => {
        if (typeof arg === 'number' || !('output' in arg)) return;
        bytesOf(arg.output).set(done.bytes.subarray(offsets[position], offsets[position] + arg.output.byteLength));
      });
      this.#spare.push(done.bytes.buffer);
      return done.result;
    });
  }

  #bufferOf(byteLength: number): ArrayBuffer {
    const spare = this.#spare.pop();
    return spare !== undefined && spare.byteLength >= byteLength ? spare : new ArrayBuffer(byteLength);
  }
}

/** Inputs come first and outputs next, so that each side is one copy. */
function layOut(args: readonly Argument[]): { offsets: number[]; inputEnd: number; outputEnd: number; size: number } {
  const offsets = args.map(() => 0);
  let next = 0;
  const [inputEnd, outputEnd, size] = ['input', 'output', 'scratch'].map((kind) => {
    args.forEach((arg, position) => {
      if (typeof arg === 'number' || !(kind in arg)) return;
      offsets[position] = next;
      const bytes = 'scratch' in arg ? arg.scratch : ('input' in arg ? arg.input : arg.output).byteLength;
      next += Math.ceil(bytes / 64) * 64 + 64;
    });
    return next;
  });
  return { offsets, inputEnd, outputEnd, size };
}
