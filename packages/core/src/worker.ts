// What a worker thread runs. scripts/build-worker.js joins it into one text, in generated/worker-source.ts.
import { serveTasks } from './exec/workers/serve.js';

serveTasks({
  kernel: async () => (await import('./wasm/kernel-task.js')).kernelTask,
  graph: async () => (await import('./indices/ivf/graph/graph-task.js')).graphTask,
  nearest: async () => (await import('./query/nearest/task.js')).nearestTask,
  trigrams: async () => (await import('./indices/ngram/task.js')).trigramTask,
  select: async () => (await import('./expr/task.js')).selectTask,
  read: async () => (await import('./read/workers/tasks.js')).readTask,
  filter: async () => (await import('./read/workers/tasks.js')).filterTask,
  feed: async () => (await import('./query/feed/task.js')).feedTask,
  page: async () => (await import('./file/structural/page-task.js')).pageTask,
  run: async () => (await import('./file/structural/run-task.js')).runTask,
  evaluate: async () => (await import('./expr/task.js')).evaluateTask,
  sort: async () => (await import('./sort/sort-task.js')).sortTask,
  sift: async () => (await import('./change/sift-task.js')).siftTask,
  invert: async () => (await import('./indices/inverted/build/tasks.js')).invertTask,
  textPartition: async () => (await import('./indices/inverted/build/tasks.js')).partitionTask,
});
