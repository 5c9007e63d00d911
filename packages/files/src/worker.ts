// The tasks that this package runs on core's workers. scripts/build-worker.js joins them into one text.
export { decodeTask } from './parquet/decode/task.js';
export { parseTask } from './pieces/task.js';
