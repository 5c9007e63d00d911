import { createRequire } from 'node:module';
import { Command } from 'commander';
import { collectPair, type GlobalFlags } from '../flags.js';
import { runningCommand } from '../running-command.js';
import type { WithSession } from '../session.js';
import { describeCommand } from './describe.js';
import { exportCommand } from './export.js';
import { historyCommand } from './history.js';
import { loadCommand } from './load.js';
import { lsCommand } from './ls.js';
import { recoverCommand } from './recover.js';
import { scanCommand } from './scan.js';
import { searchCommand } from './search.js';
import { serveCommand } from './serve.js';
import { sqlCommand } from './sql.js';
import { streamCommand } from './stream.js';
import { verifyCommand } from './verify.js';

/** A command's file imports only its flags up front, so that each run loads no more than it uses. */
const COMMANDS: readonly ((withSession: WithSession, signal: AbortSignal) => Command)[] = [
  loadCommand,
  exportCommand,
  scanCommand,
  sqlCommand,
  searchCommand,
  streamCommand,
  lsCommand,
  describeCommand,
  historyCommand,
  verifyCommand,
  recoverCommand,
  serveCommand,
];

export async function createProgram(args: readonly string[], signal: AbortSignal): Promise<Command> {
  const help = args.some((arg) => ['--help', '-h', 'help'].includes(arg)) ? await import('./help.js') : undefined;
  const program = new Command('pennon')
    .description('Loads files into Lance tables, and queries them.')
    .option('--config <file>', 'catalogs, in a JSON or Spark properties file')
    .option('-c, --conf <key=value>', "a catalog setting, or one of Spark's keys; repeat for more", collectPair)
    .option('--catalog <name>', 'which catalog of the config file to use')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(`pennon: ${oneLine(text.replace(/^error: /, ''))}\n`) })
    .hook('preAction', (_, command) => void Object.assign(runningCommand, { command, args }))
    .exitOverride();
  const withSession: WithSession = async (work) => {
    const { runSession } = await import('../session.js');
    await runSession(program.opts<GlobalFlags>(), signal, work);
  };
  for (const create of COMMANDS) program.addCommand(create(withSession, signal).copyInheritedSettings(program));
  help?.addSettingsHelp(program);
  // `scan` has a --version of its own, so this one counts only where no command follows.
  if (args.length === 1 || help) program.version(createRequire(import.meta.url)('../../package.json').version);
  return program;
}

function oneLine(text: string): string {
  return text.trim().replace(/\p{Cc}+/gu, ' ');
}
