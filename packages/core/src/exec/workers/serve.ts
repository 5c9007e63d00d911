import { PennonError } from '../../errors.js';
import { evaluateModule, listenToStarter } from '../../platform/threads.js';
import { type Task, taskError } from '../executor.js';
import type { TaskRequest, WorkerReply } from './protocol.js';

/** By name. Each is loaded when it is first run, so a worker starts quickly however many there are. */
type TaskList = Readonly<Record<string, () => Promise<Task<never, unknown>>>>;

/** All that a worker does. */
export function serveTasks(tasks: TaskList): void {
  const bundled = new BundledTasks();
  const reply: (message: WorkerReply, transfer: ArrayBuffer[]) => void = listenToStarter(async (message) => {
    const { name, input, stop, bundle } = message as TaskRequest;
    const step = async (): Promise<void> => {
      if (Atomics.load(stop, 0) !== 0) throw new PennonError('Aborted', 'The call was aborted');
    };
    try {
      const task = bundle ? bundled.find(bundle, name) : await tasks[name]();
      const output = await task.run(input as never, { step });
      reply({ kind: 'output', output }, task.buffersOf?.(output) ?? []);
    } catch (error) {
      const { code, message, retryable } = taskError(name, error);
      reply({ kind: 'error', code, message, retryable }, []);
    }
  });
  reply({ kind: 'ready' }, []);
}

/** The tasks that other packages have brought to this thread. */
class BundledTasks {
  /** Text until it has been evaluated, so that a bundle that throws fails each of its tasks in the same way. */
  readonly #bundles = new Map<number, string | Task<never, unknown>[]>();

  find({ id, text }: NonNullable<TaskRequest['bundle']>, name: string): Task<never, unknown> {
    if (text !== undefined) this.#bundles.set(id, text);
    const held = this.#bundles.get(id) ?? [];
    const tasks = typeof held === 'string' ? (Object.values(evaluateModule(held)) as Task<never, unknown>[]) : held;
    this.#bundles.set(id, tasks);
    const task = tasks.find((exported) => exported?.name === name);
    if (task === undefined) throw new Error('its bundle does not export it');
    return task;
  }
}
