// Watches a folder of notes, embeds each on this machine, and answers the questions on standard input by meaning.
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { folderSource, localEmbedder, runStream, tableSink } from '@pennon/stream';

const { values, positionals } = parseArgs({
  options: { models: { type: 'string' }, offline: { type: 'boolean' } },
  allowPositionals: true,
});
const [folder = 'notes'] = positionals;

const catalog = await openCatalog({ impl: dir, root: 'lake' });
const embedder = localEmbedder({ model: 'Xenova/all-MiniLM-L6-v2', cacheDir: values.models, offline: values.offline });
const stream = {
  source: folderSource(folder, { deadLetterTable: 'unreadable' }),
  sink: tableSink({ catalog, table: 'notes', embedding: { embedder }, upsertOn: 'title' }),
  onEvent(event) {
    if (event.type === 'success') console.log(`(notes added: ${event.rows})`);
    else if (event.type === 'deadLetter' || event.type === 'warning') console.error(event.message);
  },
};

async function answerQuestions() {
  for await (const question of createInterface({ input: process.stdin })) {
    if (!(await catalog.tableExists('notes'))) continue;
    const [vector] = await embedder.embed([question]);
    const notes = await catalog.openTable('notes');
    for (const { title, text } of await notes.search({ vector, k: 1 }).toArray()) console.log(`${title}: ${text}`);
  }
}

// What is there already comes first, so that the first question finds it.
await runStream({ ...stream, trigger: 'availableNow' });
console.log(`Watching ${folder}. Ask a question, or end with Ctrl-D.`);
const stop = new AbortController();
await Promise.all([
  answerQuestions().finally(() => stop.abort()),
  runStream({ ...stream, signal: stop.signal }).catch((error) => {
    if (error.code !== 'Aborted') throw error;
  }),
]);
await catalog.close();
