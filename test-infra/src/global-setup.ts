import { identify } from './processes.js';
import { RECIPES, type ServiceName } from './recipes.js';
import { leaveShared, RUN_VARIABLE } from './shared.js';

/** For vitest. Services start when a test asks for one; the teardown stops those that nothing else needs. */
export function setup(): () => Promise<void> {
  const run = identify(process.pid);
  if (!run) throw new Error('The ps command does not show this process');
  process.env[RUN_VARIABLE] = JSON.stringify(run);
  return async () => {
    await Promise.all((Object.keys(RECIPES) as ServiceName[]).map((name) => leaveShared(name, run)));
  };
}
