// The program that runs on the executors. It serves one task after another, so a module loads its model only once.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inContext } from '@pennon/core/adapter';
import type { Failure } from '../task/job.js';
import { unseal } from '../task/seal.js';
import { withVariables } from '../task/variables.js';
import { runJob, type Task } from './jobs.js';
import { FRAME, Link } from './link.js';
import { UserModules } from './user-modules.js';

/** What the shim says of a task. */
interface Assignment {
  readonly sealed: string;
  readonly keyFile: string;
  readonly partition: number;
}

/** `folder` has the files of the Spark session. */
export async function serve(
  descriptor: number,
  folder: string,
  bundled: Pick<Task, 'loadAdapter' | 'stores'>,
): Promise<never> {
  const link = new Link(descriptor, () => process.exit(0));
  const modules = new UserModules(folder);
  const fail = (error: unknown): Promise<void> => {
    const { code, message, retryable } = inContext('A task on Spark failed', error);
    return link.send(FRAME.failure, Buffer.from(JSON.stringify({ code, message, retryable } satisfies Failure)));
  };
  process.on('uncaughtException', (error) => void fail(error).then(() => process.exit(1)));
  for (;;) {
    const { sealed, keyFile, partition }: Assignment = JSON.parse(Buffer.from((await link.receive()).body).toString());
    try {
      const { job, variables } = unseal(sealed, await readFile(join(folder, keyFile), 'utf8'));
      const emit = (arrow: Uint8Array): Promise<void> => link.send(FRAME.batch, arrow);
      const task = { input: link.input(), emit, partition, folder, modules, ...bundled };
      await withVariables(variables, () => runJob(job, task));
      await link.send(FRAME.end);
    } catch (error) {
      await fail(error);
    }
  }
}
