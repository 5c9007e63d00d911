import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { PennonError } from '@pennon/core';
import { untilAborted } from '@pennon/core/internal';
import type { ModelAnswer, ModelRequest, ModelSetup } from './model-process.js';

/** The built file, whether this one runs from `src` or from `dist`. */
const SCRIPT = new URL('../../dist/embed/model-process.js', import.meta.url);

/** A model in a process of its own, since ONNX Runtime blocks the thread that calls it. An idle one keeps no program alive. */
export class LocalModel {
  private readonly setup: ModelSetup;
  private running: ModelProcess | undefined;

  constructor(settings: Omit<ModelSetup, 'importers'>) {
    this.setup = { ...settings, importers: [...process.argv.slice(1, 2), 'package.json'].map((file) => resolve(file)) };
  }

  run(request: ModelRequest, signal: AbortSignal | undefined): Promise<Float32Array> {
    if (!this.running || this.running.ended) this.running = new ModelProcess(this.setup);
    return this.running.run(request, signal);
  }

  async close(): Promise<void> {
    await this.running?.close();
  }
}

class ModelProcess {
  ended = false;
  private callers = 0;
  private readonly child: ChildProcess;
  /** Answers come in the order of the requests. */
  private readonly waiting: ((answer: ModelAnswer | PennonError) => void)[] = [];

  constructor(private readonly setup: ModelSetup) {
    this.child = fork(SCRIPT, [JSON.stringify(setup)], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.child.on('message', (answer: ModelAnswer) => this.waiting.shift()?.(answer));
    this.child.on('error', (error) => this.end(error.message));
    this.child.on('exit', (code, signal) => this.end(signal ?? `exit code ${code}`));
  }

  async run(request: ModelRequest, signal: AbortSignal | undefined): Promise<Float32Array> {
    const answering = new Promise<ModelAnswer | PennonError>((settle) => this.waiting.push(settle));
    this.child.send(request);
    this.countCallers(1);
    const answer = await untilAborted(answering, signal).finally(() => this.countCallers(-1));
    if (answer instanceof PennonError) throw answer;
    if ('problem' in answer) throw new PennonError('InvalidInput', answer.problem);
    return answer.values;
  }

  async close(): Promise<void> {
    if (this.ended) return;
    this.countCallers(1);
    this.child.kill('SIGKILL');
    await once(this.child, 'exit');
  }

  /** Work that nobody waits for any more, such as a download, must not keep the program from ending. */
  private countCallers(change: number): void {
    this.callers += change;
    for (const handle of [this.child, this.child.channel]) this.callers > 0 ? handle?.ref() : handle?.unref();
  }

  /** Retryable, since the next request starts another process. */
  private end(reason: string): void {
    this.ended = true;
    const error = new PennonError('ServiceUnavailable', `The process of ${this.setup.model} ended: ${reason}`);
    for (const settle of this.waiting.splice(0)) settle(error);
  }
}
