// node packages/bench/dist/isolation/main.js [--seconds 5] [--where process|server] [LOAD]...
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { markdownTable, rounded } from '../report.js';
import { makeLake } from './lake.js';
import { LOADS } from './loads.js';
import { type Measured, p99Of } from './probe.js';
import { post } from './requests.js';

const { values, positionals } = parseArgs({
  options: { seconds: { type: 'string', default: '5' }, where: { type: 'string' } },
  allowPositionals: true,
});
const seconds = Number(values.seconds);

function start(...args: string[]): ChildProcess {
  return fork(new URL('./roles.js', import.meta.url), args).on('exit', (code) => {
    if (code !== 0) throw new Error(`The process for '${args[0]}' of ${args[2]} ended with ${code}`);
  });
}

async function heardFrom<T>(child: ChildProcess): Promise<T> {
  return (await once(child, 'message'))[0];
}

async function throughServer(folder: string, load: string): Promise<Measured> {
  const server = start('server', folder, load);
  const { url } = await heardFrom<{ url: string }>(server);
  const client = start('client', folder, load, url);
  await heardFrom(client);
  let refused = 0;
  const read = async (id: number): Promise<void> => {
    const status = await post(url, 'quiet', 'docs/query', {
      filter: `id = ${id}`,
      columns: { column_names: ['id', 'title'] },
    });
    if (status === 429) refused++;
    else if (status !== 200) throw new Error(`The quiet tenant got status ${status}`);
  };
  const aloneMs = await p99Of(read, seconds / 2);
  for (const child of [server, client]) child.send('start');
  const besideMs = await p99Of(read, seconds);
  client.send('stop');
  const outcomes = await heardFrom<Measured['outcomes']>(client);
  server.send('stop');
  return { aloneMs, besideMs, outcomes, refused, ...(await heardFrom<{ longestWaitMs: number }>(server)) };
}

const scratch = await mkdtemp(join(tmpdir(), 'pennon-isolation-'));
const rows: string[][] = [];
try {
  await makeLake(join(scratch, 'made'));
  for (const where of values.where === undefined ? ['process', 'server'] : [values.where]) {
    for (const load of positionals.length === 0 ? Object.keys(LOADS) : positionals) {
      if (where === 'server' && LOADS[load].request === undefined) continue;
      // No load works on what another left.
      const folder = join(scratch, 'lake');
      await cp(join(scratch, 'made'), folder, { recursive: true });
      const { aloneMs, besideMs, longestWaitMs, outcomes, refused } = await (where === 'server'
        ? throughServer(folder, load)
        : heardFrom<Measured>(start('both', folder, load, values.seconds)));
      const holds = (besideMs < 25 || besideMs <= 5 * aloneMs) && longestWaitMs <= 50 && !refused;
      const calls = Object.entries(outcomes).map(([outcome, count]) => `${count} ${outcome}`);
      rows.push([
        load,
        where,
        ...[aloneMs, besideMs, longestWaitMs].map(rounded),
        holds ? 'yes' : `no${refused ? `, ${refused} reads refused` : ''}`,
        calls.join(', ') || 'none ended',
      ]);
      console.error(rows.at(-1)?.join('  '));
      await rm(folder, { recursive: true });
    }
  }
} finally {
  await rm(scratch, { recursive: true });
}
console.log(
  markdownTable(
    ['Load', 'Where', 'p99 alone, ms', 'p99 beside, ms', 'Longest wait, ms', 'Isolated', 'Its calls'],
    rows,
  ),
);
