import assert from 'node:assert/strict';
import { connect } from '@lancedb/lancedb';
import { LanceDB } from '@langchain/community/vectorstores/lancedb';
import { embed, TEXTS } from './embed.mjs';

const embeddings = { embedQuery: async (text) => embed(text), embedDocuments: async (texts) => texts.map(embed) };
const metadata = TEXTS.map((_, at) => ({ source: `${at}.txt`, loc: { lines: { from: at, to: at + 3 } } }));

// Its default folder is ~/lancedb.
const store = await LanceDB.fromTexts(TEXTS, metadata, embeddings, {});
await store.addDocuments([{ pageContent: 'Rivers run to the sea', metadata: { source: 'new.txt' } }]);
const [zebras] = await store.similaritySearch('zebras graze', 1);
assert.deepEqual([zebras.pageContent, zebras.metadata.source, zebras.metadata.loc.lines.to], [TEXTS[2], '2.txt', 5]);

const table = await (await connect(`${process.env.HOME}/lancedb`)).openTable('langchain');
const found = await new LanceDB(embeddings, { table }).asRetriever(2).invoke('rivers run');
assert.deepEqual([found.length, found[0].metadata.source], [2, 'new.txt']);
