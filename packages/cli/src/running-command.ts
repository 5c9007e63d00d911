import type { Command } from 'commander';

/** A process runs one command. This file is apart from `wording.ts` so that starting up loads no more than it. */
export const runningCommand: { command?: Command; args: readonly string[]; reword?: (message: string) => string } = {
  args: [],
};
