import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';
import { parse } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { PennonError } from '@pennon/core';
import { messageOf, unsupported } from '@pennon/core/adapter';
import type { Usage } from '@pennon/core/internal';
import { FrameReader, piecesOf, toFrame } from './frames.js';
import { setNiceness } from './priority.js';
import { type Answer, CHANNELS, MIB, type Question, READY, type Reading, type Request } from './protocol.js';
import { Shelf } from './shelf.js';

/** All that a child gets of the environment, where credentials are often kept. */
const PASSED_VARIABLES = ['LD_LIBRARY_PATH', 'DYLD_LIBRARY_PATH', 'NODE_ICU_DATA', 'SystemRoot', 'TZ'];
const KEPT_STDERR = 8000;
const OUT_OF_MEMORY = /out of memory|bad_alloc|invalid (array length|size error|table size)/i;

interface Waiter {
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** A child process that does one catalog's work, one query at a time. It can be ended whatever it is doing. */
export class EngineProcess {
  readonly ready: Promise<unknown>;
  /** Settles once the process has gone. */
  readonly ended: Promise<void>;
  /** Why it has ended, or is ending. */
  failure: PennonError | undefined;
  grownBy = 0;
  niceness = 0;
  onQuestion: ((question: unknown) => void) | undefined;
  onGrowth: (() => void) | undefined;
  /** Tidies up after it. `ended` waits for that. */
  onEnd: (() => Promise<void>) | undefined;
  readonly #child: ChildProcess;
  readonly #usage: Usage;
  readonly #waiting = new Map<number, Waiter>();
  #shelf = Shelf.open();
  #nextId = 0;
  #sent = 0;
  #cpuMs = 0;
  #stderr = '';
  #ceiling = 0;

  constructor(usage: Usage) {
    this.#usage = usage;
    try {
      this.#child = spawnChild(this.#shelf);
    } catch (error) {
      this.#shelf?.close();
      throw error;
    }
    this.ready = this.#answerTo(READY);
    this.ended = new Promise((resolve) => {
      const close = (failure: PennonError): void => {
        this.#fail(failure);
        this.#shelf?.close();
        this.#shelf = undefined;
        resolve(this.onEnd?.());
      };
      this.#child.on('error', (error) => close(cannotStart(error)));
      this.#child.on('close', (code, signal) => close(this.#failureOf(signal ?? `exit code ${code}`)));
    });
    if (this.#child.pid !== undefined) this.#listen();
    this.keepParentAlive(false);
  }

  /** An error of the child's that is no `PennonError` comes as a plain one. */
  ask<Output>(request: Omit<Request, 'id'>): Promise<Output> {
    if (this.failure) return Promise.reject(this.failure);
    const id = this.#nextId++;
    this.#ceiling = request.ceiling;
    write(this.#socket(CHANNELS.requests), piecesOf(toFrame({ ...request, id })));
    if (this.#waiting.size === 0) this.keepParentAlive(true);
    return this.#answerTo(id) as Promise<Output>;
  }

  /** Answers a question. The message's arrays are free again when this returns. */
  send(message: unknown): void {
    if (this.failure) return;
    const frame = toFrame(message);
    const offset = this.#shelf?.put(frame, this.#sent) ?? -1;
    this.#sent++;
    this.#socket(CHANNELS.link).write(Buffer.concat(piecesOf(frame, offset)));
  }

  /** False if the system refuses. */
  setNiceness(steps: number): boolean {
    if (steps === this.niceness || this.failure) return true;
    const isSet = setNiceness(this.#child.pid as number, steps);
    if (isSet) this.niceness = steps;
    return isSet;
  }

  /** Between queries. */
  rest(): void {
    this.onQuestion = this.onGrowth = undefined;
    this.#shelf?.clear();
  }

  /** What it was asked fails with `reason`. */
  end(reason: PennonError = new PennonError('Closed', 'The SQL engine was stopped')): Promise<void> {
    this.#fail(reason);
    this.#child.kill('SIGKILL');
    this.keepParentAlive(true);
    return this.ended;
  }

  keepParentAlive(isWanted: boolean): void {
    for (const handle of [this.#child, ...((this.#child.stdio ?? []) as (Socket | null)[])])
      handle?.[isWanted ? 'ref' : 'unref']();
  }

  #listen(): void {
    // A broken pipe means that the child has gone, which its exit explains better.
    for (const socket of this.#child.stdio) socket?.on('error', () => undefined);
    const reader = new FrameReader((message) => this.#receive(message as Answer | Question));
    this.#socket(CHANNELS.link).on('data', (chunk: Buffer) => {
      try {
        reader.push(chunk);
      } catch (cause) {
        void this.end(
          new PennonError('Internal', `The SQL engine's answer is unsound: ${messageOf(cause)}`, { cause }),
        );
      }
    });
    createInterface(this.#socket(CHANNELS.watch))
      .on('line', (line) => line.endsWith('}') && this.#note(JSON.parse(line)))
      .on('error', () => undefined);
    this.#child.stderr?.on('data', (chunk: Buffer) => {
      if (this.#stderr.length < KEPT_STDERR) this.#stderr += chunk.toString();
    });
  }

  #receive(message: Answer | Question): void {
    if ('question' in message) {
      this.#shelf?.freeBefore(message.received);
      this.onQuestion?.(message.question);
      return;
    }
    const { id, output, error, reading } = message;
    const waiter = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (this.#waiting.size === 0 && !this.failure) this.keepParentAlive(false);
    this.#note(reading);
    if (error === undefined) waiter?.resolve(output);
    else waiter?.reject(error.code ? new PennonError(error.code, error.message) : new Error(error.message));
  }

  #note({ cpuMs, grownBy, isPastCeiling }: Reading): void {
    // The watchdog's readings and those of answers come by two ways, and so in any order.
    if (cpuMs >= this.#cpuMs) {
      this.#usage.elsewhereMs += cpuMs - this.#cpuMs;
      [this.#cpuMs, this.grownBy] = [cpuMs, grownBy];
    }
    if (isPastCeiling) void this.end(pastCeiling(this.#ceiling));
    else this.onGrowth?.();
  }

  #answerTo(id: number): Promise<unknown> {
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  #fail(failure: PennonError): void {
    this.failure ??= failure;
    for (const { reject } of this.#waiting.values()) reject(this.failure);
    this.#waiting.clear();
  }

  #failureOf(exit: string): PennonError {
    const lines = this.#stderr.split('\n');
    const said = (lines.find((line) => /error/i.test(line) && !line.includes('throw')) ?? lines[0])
      .trim()
      .slice(0, 300);
    if (OUT_OF_MEMORY.test(this.#stderr))
      return new PennonError('ResourceExhausted', `The query needs more memory than the SQL engine can have: ${said}`);
    const guess = exit === 'SIGKILL' ? '. The system may have run out of memory' : said && `: ${said}`;
    const when = this.#waiting.has(READY) ? 'as it started' : 'during the query';
    return new PennonError('Internal', `The SQL engine's process ended ${when}, with ${exit}${guess}`);
  }

  #socket(channel: number): Socket {
    return this.#child.stdio[channel] as Socket;
  }
}

function spawnChild(shelf: Shelf | undefined): ChildProcess {
  const file = childFile();
  if (file === undefined)
    throw unsupported(
      "@pennon/sql cannot be bundled, since it runs DuckDB's native library in a child process. Mark it and the other @pennon packages as external",
    );
  const env = Object.fromEntries(PASSED_VARIABLES.map((name) => [name, process.env[name]]));
  try {
    return spawn(process.execPath, ['--expose-gc', file], {
      stdio: ['pipe', 'ignore', 'pipe', 'pipe', 'pipe', shelf?.descriptor ?? 'ignore'],
      env: { ...env, ELECTRON_RUN_AS_NODE: '1' },
      // The program's own folder may be removed while it runs.
      cwd: parse(process.execPath).root,
      windowsHide: true,
    });
  } catch (error) {
    throw cannotStart(error);
  }
}

/** False in a bundle. */
export function canStartChildren(): boolean {
  return childFile() !== undefined;
}

/** By way of `dist`, which is also right when the tests run this file from `src`. */
function childFile(): string | undefined {
  const path = '../../dist/bundle/child.js';
  const file = import.meta.url?.startsWith('file:') ? new URL(path, import.meta.url) : undefined;
  return file !== undefined && existsSync(file) ? fileURLToPath(file) : undefined;
}

function write(socket: Socket, pieces: readonly Uint8Array[]): void {
  socket.cork();
  for (const piece of pieces) socket.write(piece);
  socket.uncork();
}

function cannotStart(cause: unknown): PennonError {
  const isShortage = /^(EAGAIN|ENOMEM|EMFILE|ENFILE)$/.test((cause as NodeJS.ErrnoException).code ?? '');
  const message = `The SQL engine's process could not start: ${messageOf(cause)}`;
  return new PennonError(isShortage ? 'ResourceExhausted' : 'Unsupported', message, { cause, retryable: isShortage });
}

function pastCeiling(ceiling: number): PennonError {
  return new PennonError(
    'ResourceExhausted',
    `The query needs more than its memoryLimit, or its catalog's memory_limit, and was stopped at ${Math.round(ceiling / MIB)} MiB`,
  );
}
