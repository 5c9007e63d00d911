// These two bring about ninety of apache-arrow's modules with them, which would be a third of a short program's run. So
// whatever `index.ts` and `adapter.ts` import reaches them only from here.
import { onFirstUse } from '../exec/on-first-use.js';

export const loadIpc: () => Promise<typeof import('./ipc.js')> = onFirstUse(() => import('./ipc.js'));

export const loadRecordBatches: () => Promise<typeof import('./record-batch.js')> = onFirstUse(async () => {
  const loaded = await import('./record-batch.js');
  await loaded.introduceResults();
  return loaded;
});
