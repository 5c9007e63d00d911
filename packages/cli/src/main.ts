import { CommanderError } from 'commander';
import { createProgram } from './commands/program.js';
import { showWarningsPlainly } from './warnings.js';

const SIGNAL_EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;
/** One Ctrl-C can come twice: from the terminal, and from an `npx` or `npm run` that passes it on. */
const SAME_SIGNAL_MS = 300;

/** Runs the `pennon` command, and gives its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  showWarningsPlainly();
  const interrupt = new AbortController();
  for (const [signal, code] of Object.entries(SIGNAL_EXIT_CODES)) {
    process.on(signal, function abort() {
      interrupt.abort(code);
      // With no listener, a second Ctrl-C ends the process without waiting for the clean-up.
      setTimeout(() => process.off(signal, abort), SAME_SIGNAL_MS).unref();
    });
  }
  // A failed write reaches the code that made it. Unheard, the event would also print a stack trace.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  try {
    await (await createProgram(args, interrupt.signal)).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const { reportFailure } = await import('./output.js');
    reportFailure(error);
    return interrupt.signal.aborted ? interrupt.signal.reason : 1;
  }
}
