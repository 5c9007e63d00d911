import type { StreamEvent, StreamSummary } from '@pennon/stream';
import { report } from '../output.js';
import { countOf } from '../progress-bar.js';
import { type Screen, StatusLine } from '../status-line.js';

const BEHIND_REPEAT_MS = 60_000;

/** A live line on a terminal. Whatever needs attention gets a line that stays, anywhere. */
export class StreamStatus extends StatusLine {
  private readonly running = new Set<number>();
  private last = '';
  private totals = '';
  private behindAt = Number.NEGATIVE_INFINITY;

  /** `unit` is what the source counts its backlog in. */
  constructor(
    screen: Screen,
    private readonly unit = 'file',
  ) {
    super(screen);
  }

  onEvent(event: StreamEvent): void {
    if (event.type === 'start') this.running.add(event.batchId);
    else if (['success', 'skip', 'failure'].includes(event.type) && 'batchId' in event)
      this.running.delete(event.batchId);
    if (event.type === 'success')
      this.last = `batch ${event.batchId}: ${countOf(event.rows, 'row')}, ${timesOf(event)}`;
    const message = this.messageOf(event);
    if (message !== undefined) {
      this.clear();
      report(message);
    }
    this.draw();
  }

  onProgress({ rows, backlog }: StreamSummary): void {
    this.totals = `${countOf(rows, 'row')} in all${backlog ? `, ${countOf(backlog, this.unit)} waiting` : ''}`;
    this.draw();
  }

  private draw(): void {
    const state = this.running.size > 0 ? `Batch ${Math.min(...this.running)}` : 'Waiting';
    this.show([state, this.totals, this.last].filter(Boolean).join(' | '));
  }

  private messageOf(event: StreamEvent): string | undefined {
    switch (event.type) {
      case 'skip':
        return `note: batch ${event.batchId} is in the table already`;
      case 'retry':
        return `warning: batch ${event.batchId}, retry ${event.attempt}: ${event.error.message}`;
      case 'deadLetter':
        return `warning: listed in the dead-letter table: ${event.message}`;
      case 'behind':
        if (performance.now() - this.behindAt < BEHIND_REPEAT_MS) return undefined;
        this.behindAt = performance.now();
        return `warning: ${event.message}`;
      case 'warning':
        return `note: ${event.message}`;
      default:
        return undefined;
    }
  }
}

export function timesOf({ embedMs, writeMs }: Pick<StreamSummary, 'embedMs' | 'writeMs'>): string {
  const time = (ms: number): string => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);
  return `${embedMs > 0 ? `embed ${time(embedMs)}, ` : ''}write ${time(writeMs)}`;
}
