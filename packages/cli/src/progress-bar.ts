import type { FileProgress } from '@pennon/files';

interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const REDRAW_MS = 100;
const BAR_CELLS = 24;
const CLEAR_LINE = '\r\x1b[K';
const LABELS = { inspecting: 'Inspecting', reading: 'Loading' } as const;

/** One line that redraws itself on a terminal, and is silent anywhere else. */
export class ProgressBar {
  private drawnAt: number | undefined;

  constructor(private readonly screen: Screen) {}

  update({ phase, bytes, totalBytes, rows }: FileProgress): void {
    const now = performance.now();
    if (!this.screen.isTTY || (this.drawnAt !== undefined && now - this.drawnAt < REDRAW_MS)) return;
    this.drawnAt = now;
    const share = totalBytes === 0 ? 1 : bytes / totalBytes;
    const bar = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const size = `${Math.floor(share * 100)}% of ${(totalBytes / 2 ** 20).toFixed(1)} MB`;
    const line = `${LABELS[phase]} ${bar} ${size}${rows > 0 ? `, ${countOf(rows, 'row')}` : ''}`;
    this.screen.write(CLEAR_LINE + line.slice(0, (this.screen.columns || 80) - 1));
  }

  clear(): void {
    if (this.drawnAt !== undefined) this.screen.write(CLEAR_LINE);
    this.drawnAt = undefined;
  }
}

export function countOf(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}
