// node packages/bench/dist/server/main.js [--seconds 3] [--rounds 3] [--servers pennon,lance] [CALL]...
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { QUIET_ROWS } from '../isolation/lake.js';
import { send } from '../isolation/requests.js';
import { markdownTable, median, rounded } from '../report.js';
import { documentRows, SMALL_CALLS, type SmallCall } from './calls.js';
import { SERVERS } from './servers.js';

const CLIENTS = 16;
const ANSWERS_COMPARED = 20;
const TARGET = 1.5;

const { values, positionals } = parseArgs({
  options: {
    seconds: { type: 'string', default: '3' },
    rounds: { type: 'string', default: '3' },
    servers: { type: 'string', default: Object.keys(SERVERS).join(',') },
  },
  allowPositionals: true,
});
const [seconds, names] = [Number(values.seconds), values.servers.split(',')];
const tableRows = await documentRows(QUIET_ROWS);

interface Sample {
  readonly perSecond: number;
  readonly p99Ms: number;
  readonly succeeded: number;
  readonly failed: number;
}

async function answered(url: string, body: object): Promise<Buffer> {
  const chunks: Buffer[] = [];
  const status = await send(url, body, { onChunk: (chunk) => chunks.push(chunk) });
  if (status !== 200) throw new Error(`${url} answered ${status}: ${Buffer.concat(chunks)}`);
  return Buffer.concat(chunks);
}

/** Each client sends its next request as soon as it has an answer. Only those that succeed count. */
async function sample(url: string, call: SmallCall): Promise<Sample> {
  const latencies: number[] = [];
  const start = performance.now();
  let turns = 0;
  const client = async (): Promise<void> => {
    for (let sentAt = start; sentAt < start + seconds * 1000; sentAt = performance.now()) {
      if ((await send(url, call.body(turns++))) === 200) latencies.push(performance.now() - sentAt);
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  const succeeded = latencies.sort((a, b) => a - b).length;
  const perSecond = (1000 * succeeded) / (performance.now() - start);
  return { perSecond, p99Ms: latencies[Math.ceil(succeeded * 0.99) - 1], succeeded, failed: turns - succeeded };
}

/** On a new table, so that no sample of inserts works on what another left. */
async function onNewTable(table: string, call: SmallCall): Promise<Sample & { answers: unknown[] }> {
  await answered(`${table}/create`, tableRows);
  const url = `${table}/${call.route}`;
  const answers: unknown[] = [];
  while (answers.length < ANSWERS_COMPARED) answers.push(call.answerOf(await answered(url, call.body(answers.length))));
  const measured = await sample(url, call);
  const rows = Number((await answered(`${table}/count_rows`, {})).toString());
  const expected = QUIET_ROWS + (call.adds ?? 0) * (ANSWERS_COMPARED + measured.succeeded);
  if (rows !== expected) throw new Error(`${table} has ${rows} rows, and its answers promised ${expected}`);
  return { ...measured, answers };
}

async function compare(addresses: readonly string[], name: string): Promise<string[]> {
  const call = SMALL_CALLS[name];
  const samples = addresses.map((): Sample[] => []);
  let agreed: unknown[] | undefined;
  // Round 0 warms the servers up.
  for (let round = 0; round <= Number(values.rounds); round++) {
    for (const [at, address] of addresses.entries()) {
      const { answers, ...measured } = await onNewTable(`${address}/v1/table/${name}${round}`, call);
      agreed ??= answers;
      if (!isDeepStrictEqual(answers, agreed)) throw new Error(`The answers to ${name} differ, at ${names[at]}`);
      if (round > 0) samples[at].push(measured);
    }
  }
  const rates = samples.map((each) => median(each.map(({ perSecond }) => perSecond)));
  const cells = samples.map((each, at) => {
    const failed = each.reduce((sum, { failed }) => sum + failed, 0);
    const figures = `${rounded(rates[at])} (${rounded(median(each.map(({ p99Ms }) => p99Ms)))})`;
    return failed === 0 ? figures : `${figures}, ${failed} failed`;
  });
  const ratio = rates[names.indexOf('pennon')] / rates[names.indexOf('lance')];
  return [call.title, ...cells, Number.isNaN(ratio) ? '' : `${ratio.toFixed(1)}x${ratio < TARGET ? ', missed' : ''}`];
}

const servers = await Promise.all(names.map((name) => SERVERS[name]()));
const addresses = servers.map(({ address }) => address);
const rows: string[][] = [];
try {
  for (const name of positionals.length === 0 ? Object.keys(SMALL_CALLS) : positionals) {
    rows.push(await compare(addresses, name));
    console.error(rows.at(-1)?.join('  '));
  }
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
const head = [`From ${CLIENTS} clients`, ...names.map((name) => `${name}: a second (p99, ms)`), 'pennon over lance'];
console.log(markdownTable(head, rows));
