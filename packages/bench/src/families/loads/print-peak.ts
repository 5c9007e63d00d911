// Preloaded into the command, whose peak cannot be read once it has ended.
import { writeSync } from 'node:fs';
import { peakMemoryMiB } from '../../peak-memory.js';

process.on('exit', () => writeSync(1, `${peakMemoryMiB()}\n`));
