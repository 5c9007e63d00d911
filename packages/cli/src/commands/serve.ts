import { Command } from 'commander';
import { collect, parseCount } from '../flags.js';
import type { ServeFlags } from '../serve/run.js';
import type { WithSession } from '../session.js';

export function serveCommand(withSession: WithSession, signal: AbortSignal): Command {
  return new Command('serve')
    .description("serve the catalog, or the tenants of a config file, over the Lance REST spec and to LanceDB's db://")
    .option('--host <host>', 'the address to listen on; any but loopback needs tenants with keys (default: 127.0.0.1)')
    .option('--port <n>', 'the port, or 0 for a free one (default: 2333)', parseCount)
    .option('--tls-cert <file>', 'speak HTTPS, with the certificate in this PEM file')
    .option('--tls-key <file>', "the certificate's private key")
    .option('--cors-origin <origin>', 'let the web pages of this origin call the server; repeat for more', collect)
    .option('--log-requests', "log every request, and not only the server's own failures")
    .action(async (_flags: unknown, command: Command) =>
      (await import('../serve/run.js')).serve(command.optsWithGlobals<ServeFlags>(), withSession, signal),
    );
}
