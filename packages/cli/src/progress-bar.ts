import type { FileProgress } from '@pennon/files';
import { StatusLine } from './status-line.js';

const REDRAW_MS = 100;
const BAR_CELLS = 24;
const LABELS = { inspecting: 'Inspecting', reading: 'Loading' } as const;

export class ProgressBar extends StatusLine {
  private drawnAt = Number.NEGATIVE_INFINITY;

  update({ phase, bytes, totalBytes, rows }: FileProgress): void {
    const now = performance.now();
    if (now - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = now;
    const share = totalBytes === 0 ? 1 : bytes / totalBytes;
    const bar = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const size = `${Math.floor(share * 100)}% of ${(totalBytes / 2 ** 20).toFixed(1)} MB`;
    this.show(`${LABELS[phase]} ${bar} ${size}${rows > 0 ? `, ${countOf(rows, 'row')}` : ''}`);
  }
}

export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}
