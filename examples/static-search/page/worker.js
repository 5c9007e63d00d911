// All of the search. It runs in a worker, so that typing never waits for it.
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';

const ROWS = 12;
/** More words than this describe a thing, and do not name it. */
const LONGEST_NAME = 2;

const opening = openCatalog({
  impl: dir,
  root: 'memory://',
  readConsistencyInterval: 3_600_000,
  storage: { allow_http: String(location.protocol === 'http:'), client_max_retries: '2' },
});
let table;
let latest = new AbortController();

function queryFor(match, options = {}) {
  const inGloss = { match, column: 'gloss', ...options };
  if (match.split(/\s+/).length > LONGEST_NAME) return inGloss;
  return { bestOf: [{ match, column: 'words', boost: 1.5, ...options }, inGloss] };
}

async function search(url, text, signal) {
  table ??= await (await opening).openPath(url, { signal });
  const find = (query) => table.search({ text: query, k: ROWS, signal }).toArray();
  const rows = await find(queryFor(text));
  if (rows.length > 0) return { rows, isGuess: false };
  return { rows: await find(queryFor(text, { fuzziness: 'auto', prefixLength: 1, maxExpansions: 4 })), isGuess: true };
}

self.onmessage = async ({ data: { id, url, text } }) => {
  latest.abort();
  latest = new AbortController();
  const outcome = await search(url, text, latest.signal).catch((error) => ({ error: error.message }));
  const { bytesRead, storeRequests } = (await opening).usage();
  self.postMessage({ id, ...outcome, bytes: bytesRead, requests: storeRequests });
};
