export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const CLEAR_LINE = '\r\x1b[K';

/** One line that redraws itself on a terminal, and is silent anywhere else. */
export class StatusLine {
  private shown = false;

  constructor(private readonly screen: Screen) {}

  show(line: string): void {
    if (!this.screen.isTTY) return;
    this.shown = true;
    this.screen.write(CLEAR_LINE + line.slice(0, (this.screen.columns || 80) - 1));
  }

  clear(): void {
    if (this.shown) this.screen.write(CLEAR_LINE);
    this.shown = false;
  }
}
