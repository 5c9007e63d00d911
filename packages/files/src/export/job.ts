import type { WorkShare, Yielder } from '@pennon/core/internal';
import { quoted } from '../input-file.js';
import { shareOf } from '../work.js';
import type { ExportPlan } from './options.js';

const MOST_GATHERED_BYTES = 128 << 20;

/** What the parts of one export share. */
export class ExportJob {
  readonly share: WorkShare;
  readonly yielder: Yielder;
  /** How much may wait for its partition's file, or for its row group. */
  readonly gatheredBytes: number;
  readonly #told = new Set<string>();

  constructor(readonly plan: ExportPlan) {
    this.share = shareOf(plan.catalog);
    this.yielder = this.share.yielder(plan.signal);
    this.gatheredBytes = Math.min(MOST_GATHERED_BYTES, this.share.memory.limit / 8);
  }

  /** Only the first note on a column is given. */
  tell(column: string, message: string): void {
    if (this.#told.has(column)) return;
    this.#told.add(column);
    this.plan.onNotice?.(`column ${quoted(column)}: ${message}`);
  }
}
