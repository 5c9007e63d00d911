import { runningCommand } from './running-command.js';

/** Prints each of Pennon's warnings as one plain line. Any other goes to Node's own printer, as before. */
export function showWarningsPlainly(): void {
  const printers = process.listeners('warning');
  // Node has no printer under --no-warnings.
  if (printers.length === 0) return;
  process.removeAllListeners('warning').on('warning', (warning) => {
    const message = runningCommand.reword?.(warning.message) ?? warning.message;
    if (warning.name !== 'PennonWarning') for (const print of printers) print(warning);
    else process.stderr.write(`pennon: warning: ${message.replace(/[\p{Cc}\p{Bidi_Control}]+/gu, ' ')}\n`);
  });
}
