import { report } from './output.js';

const MOST_NOTES = 20;

/** Notes wait for the work to succeed, so that a failure is one line. */
export class Notes {
  readonly #notes = new Set<string>();

  readonly add = (note: string): void => {
    this.#notes.add(note);
  };

  report(most: number = MOST_NOTES): void {
    for (const note of [...this.#notes].slice(0, most)) report(`note: ${note}`);
    if (this.#notes.size > most) report(`note: ${this.#notes.size - most} more notes are not shown`);
  }
}
