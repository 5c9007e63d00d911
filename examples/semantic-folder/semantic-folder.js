// Watches a folder of notes, embeds each on this machine, and answers the questions on standard input by their
// words and their meaning together.
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { folderSource, localEmbedder, localReranker, runStream, tableSink } from '@pennon/stream';

const { values, positionals } = parseArgs({
  options: { models: { type: 'string' }, offline: { type: 'boolean' }, reranker: { type: 'string' } },
  allowPositionals: true,
});
const [folder = 'notes'] = positionals;

const catalog = await openCatalog({ impl: dir, root: 'lake' });
const local = { cacheDir: values.models, offline: values.offline };
const embedder = localEmbedder({ model: 'Xenova/all-MiniLM-L6-v2', ...local });
const reranker = values.reranker ? localReranker({ model: values.reranker, ...local }) : undefined;
const stream = {
  source: folderSource(folder, { deadLetterTable: 'unreadable' }),
  sink: tableSink({ catalog, table: 'notes', embedding: { embedder }, upsertOn: 'title' }),
  onEvent(event) {
    if (event.type === 'success') console.log(`(notes added: ${event.rows})`);
    else if (event.type === 'deadLetter' || event.type === 'warning') console.error(event.message);
  },
};

/** Notes that come after the indices were made are searched too. */
async function indexWords(notes) {
  if ((await notes.listIndices()).length > 0) return;
  for (const column of ['title', 'text']) await notes.createIndex({ column, type: 'fts' });
}

async function answerQuestions() {
  for await (const question of createInterface({ input: process.stdin })) {
    if (!(await catalog.tableExists('notes'))) continue;
    const [vector] = await embedder.embed([question]);
    const notes = await catalog.openTable('notes');
    await indexWords(notes);
    const found = notes.search({ text: question, vector, k: 1, candidates: 20, reranker });
    for (const { title, text } of await found.toArray()) console.log(`${title}: ${text}`);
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
