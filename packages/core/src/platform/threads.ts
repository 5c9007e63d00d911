import { availableParallelism, getPriority, setPriority } from 'node:os';
import { compileFunction } from 'node:vm';
import { parentPort, Worker } from 'node:worker_threads';

export interface Thread {
  send(message: unknown, transfer: readonly ArrayBuffer[]): void;
  /** Whether it keeps the process alive. */
  setBusy(busy: boolean): void;
  end(): Promise<void>;
}

interface ThreadListener {
  onMessage(message: unknown): void;
  /** It has ended by itself, or could not start. */
  onEnd(cause: unknown, isOutOfMemory: boolean): void;
}

/** A task that fills this heap ends its own thread, and not the process. */
const HEAP_MIB = 1024;

/** Node parses the text that a thread starts from twice, first to see whether it is a module. So the real code comes as data. */
const RUN_SOURCE =
  "require('node:vm').compileFunction(require('node:worker_threads').workerData, ['require'])(globalThis.require ??= require)";

export function coreCount(): number {
  return availableParallelism();
}

/** The thread's code is text, so it needs no file and survives any bundler. Throws where threads are forbidden. */
export function startThread(source: string, listener: ThreadListener): Thread {
  // Neither the flags, the preloaded modules nor the secrets of the application are meant for it.
  const resourceLimits = { maxOldGenerationSizeMb: HEAP_MIB };
  const worker = new Worker(RUN_SOURCE, { eval: true, workerData: source, execArgv: [], env: {}, resourceLimits });
  worker.on('message', (message) => listener.onMessage(message));
  worker.on('error', (error: NodeJS.ErrnoException) =>
    listener.onEnd(error, error.code === 'ERR_WORKER_OUT_OF_MEMORY'),
  );
  worker.on('exit', () => listener.onEnd(undefined, false));
  return {
    send: (message, transfer) => worker.postMessage(message, transfer),
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
    end: async () => void (await worker.terminate()),
  };
}

/** Inside a thread: hears its starter's messages, and gives the function that answers. */
export function listenToStarter(onMessage: (message: unknown) => void): Thread['send'] {
  giveWayToStarter();
  parentPort?.on('message', onMessage);
  return (message, transfer) => parentPort?.postMessage(message, transfer);
}

/** Inside a thread: the exports of a CommonJS module. A thread that starts from text has Node's `require` as a global, but not on Bun. */
export function evaluateModule(text: string): object {
  const module = { exports: {} };
  const load = Reflect.get(globalThis, 'require') ?? process.getBuiltinModule;
  compileFunction(text, ['module', 'exports', 'require'])(module, module.exports, load);
  return module.exports;
}

/** Busy workers must not keep the event loop's thread from a core. Only on Linux does a thread have a priority of its own. */
function giveWayToStarter(): void {
  if (process.platform !== 'linux' || parentPort === null) return;
  try {
    setPriority(Math.min(19, getPriority() + 10));
  } catch {
    // A sandbox may forbid it, and the work is the same without.
  }
}
