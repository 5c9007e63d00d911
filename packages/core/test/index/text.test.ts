import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runAtOnce } from '../../src/exec/steps.js';
import { tokenize } from '../../src/index.js';
import { Dictionary } from '../../src/indices/inverted/dictionary/dictionary.js';
import { tokensNear } from '../../src/indices/inverted/dictionary/fuzzy.js';
import { sortKeys, writeDictionary } from '../../src/indices/inverted/dictionary/write.js';
import { contextOf } from '../../src/table/table.js';
import { lanceOpen } from '../support/lancedb.js';
import {
  bytesIn,
  filesIn,
  ID_AND_TEXT,
  interceptStore,
  newTable,
  range,
  reopen,
  testCatalog,
} from '../table/support.js';
import { errorOf, found, randomFrom, readsIndex } from './support.js';
import { expectBestOf, QUERIES, rankingIn, TEXT_SCHEMA, textRows } from './text-support.js';

const ALL = Number.POSITIVE_INFINITY;

async function indexed(texts, options = {}) {
  const table = await newTable(
    texts.map((text, id) => ({ id, text })),
    { schema: ID_AND_TEXT },
  );
  await table.createIndex({ column: 'text', type: 'fts', ...options });
  return table;
}

/** BM25 as it is defined, for words that need no tokenizing. */
function modelOf(rows, words) {
  const documents = rows.map(({ id, text }) => ({ id, tokens: text.split(' ') }));
  const mean = documents.reduce((sum, { tokens }) => sum + tokens.length, 0) / documents.length;
  const having = words.map((word) => documents.filter(({ tokens }) => tokens.includes(word)).length);
  return documents.flatMap(({ id, tokens }) => {
    const scores = words.map((word, at) => {
      const f = tokens.filter((token) => token === word).length;
      const idf = Math.log(1 + (documents.length - having[at] + 0.5) / (having[at] + 0.5));
      return (idf * 2.2 * f) / (f + 1.2 * (0.25 + (0.75 * tokens.length) / mean));
    });
    const score = scores.reduce((sum, each) => sum + each);
    return score > 0 ? [[id, score, scores.every((each) => each > 0)]] : [];
  });
}

it('prunes without losing a row, in partitions built on workers within little memory', async () => {
  const random = randomFrom(3);
  const word = () => `w${Math.floor(3000 ** random())}`;
  const rows = range(0, 22_000).map((id) => ({
    id,
    text: range(0, 1 + Math.floor(40 * random() ** 2))
      .map(word)
      .join(' '),
  }));
  const table = await newTable(rows.slice(0, 20_000), { schema: ID_AND_TEXT }, { memory_limit: '32MiB' });
  await table.createIndex({ column: 'text', type: 'inverted' });
  await table.append(rows.slice(20_000));
  expect(await table.search({ text: 'w1' }).explain()).toMatch(
    /^Find the 10 best matches in 'text' by BM25\nSearch INVERTED index 'text_idx': \d+ partitions\nTokenize 'text' in 2000 rows/,
  );
  for (const count of [1, 2, 3, 5, 12]) {
    const words = range(0, count).map(word);
    const [all, match] = [modelOf(rows, words), words.join(' ')];
    for (const k of [1, 10, 300]) {
      expectBestOf(all, k, await rankingIn(table, { text: match, k }), match);
      const whole = all.filter(([, , hasAll]) => hasAll);
      expectBestOf(whole, k, await rankingIn(table, { text: { match, operator: 'and' }, k }), `all of ${match}`);
    }
    const odd = all.filter(([id]) => id % 2 === 1);
    expectBestOf(odd, 10, await rankingIn(table, { text: match, where: 'id % 2 = 1' }), `odd ${match}`);
  }
  expect(contextOf(table).log.files.work.memory.held).toBe(0);
});

it("answers as the Node SDK does, from the SDK's index and from its own", async () => {
  const { Index } = await import('@lancedb/lancedb');
  const table = await newTable(textRows(0, 800), { schema: TEXT_SCHEMA });
  const lance = await lanceOpen(table.location);
  for (const build of [
    () => lance.createIndex('body', { config: Index.fts() }),
    () => table.createIndex({ column: 'body', type: 'fts', replace: true }),
  ]) {
    await build();
    await lance.checkoutLatest();
    for (const { match: text } of QUERIES.slice(0, 6)) {
      const theirs = await lance.query().fullTextSearch(text).select(['id', '_score']).limit(1000).toArray();
      expect(theirs.length).toBeGreaterThan(10);
      expectBestOf(
        theirs.map(({ id, _score }) => [id, _score]),
        10,
        await rankingIn(table, { text }),
        text,
      );
    }
  }
});

describe('a search', () => {
  it('gives no rows for no words, and reads no word as syntax', async () => {
    const table = await indexed(['red fox', 'fox red', 'title dog', null], { withPosition: true });
    for (const text of ['', '  ', 'the of', '"*"', { phrase: '' }, { match: '', fuzziness: 2 }])
      expect(await found(table, { text })).toEqual([]);
    expect((await table.search({ text: '' }).toArrow()).schema.names).toEqual(['id', 'text', '_score']);
    for (const text of ['"red fox"', 'red AND -fox', '+red~2 (fox*)'])
      expect(await found(table, { text })).toEqual([0, 1]);
    expect(await found(table, { text: 'title:cat' })).toEqual([2]);
  });

  it('scans a named column that has no index, and otherwise asks for one', async () => {
    const table = await newTable([
      { id: 0, text: 'Red foxes' },
      { id: 1, text: 'red fox' },
    ]);
    await expect(found(table, { text: 'fox' })).rejects.toThrow('No column has a full-text index');
    expect(await found(table, { text: 'fox', column: 'text' })).toEqual([1]);
    expect(await found(table, { text: { phrase: 'Red foxes' }, column: 'text' })).toEqual([0]);
    expect(await found(table, { text: 'fox', column: 'text', fastSearch: true })).toEqual([]);
  });

  it('keeps the settings of an index that was made before any row', async () => {
    const table = await indexed([], { customStopWords: ['fox'], language: 'french' });
    await table.append([{ id: 0, text: 'fox chevaux' }]);
    for (const change of [() => {}, () => table.updateIndices(), () => table.updateIndices({ retrain: true })]) {
      await change();
      expect([await found(table, { text: 'fox' }), await found(table, { text: 'cheval' })]).toEqual([[], [0]]);
    }
    const textOptions = { customStopWords: ['fox'], language: 'French', withPosition: false };
    expect(await table.listIndices()).toMatchObject([
      { type: 'inverted', indexedRows: 1, unindexedRows: 0, textOptions },
    ]);
  });

  it('sees every change to rows that it has cached', async () => {
    const table = await indexed(['fox']);
    await table.append([
      { id: 1, text: 'fox' },
      { id: 2, text: 'fox' },
    ]);
    expect(await found(table, { text: 'fox' })).toEqual([0, 1, 2]);
    await table.delete({ where: 'id = 1' });
    expect(await found(table, { text: 'fox' })).toEqual([0, 2]);
    await table.update({ where: 'id = 0', values: { text: 'dog' } });
    expect([await found(table, { text: 'fox', k: 1 }), await found(table, { text: 'dog' })]).toEqual([[2], [0]]);
  });

  it('pages through ties, filters before or after, and orders as it is told', async () => {
    const table = await indexed(range(0, 300).map((id) => `fox${' dog'.repeat(id % 3)}`));
    const all = await found(table, { text: 'fox', k: ALL });
    const pages = await Promise.all(
      range(0, 5).map((page) => found(table, { text: 'fox', limit: 70, offset: 70 * page })),
    );
    expect([all.length, pages.flat()]).toEqual([300, all]);
    expect(await found(table, { text: 'fox', k: 2, where: 'id > 2' })).toEqual([3, 6]);
    expect(await found(table, { text: 'fox', k: 2, where: 'id > 2', postfilter: true })).toEqual([3]);
    expect(await found(table, { text: 'fox', k: 3, orderBy: 'id DESC' })).toEqual([6, 3, 0]);
  });

  it("tokenizes a fuzzy word only with 'auto'", async () => {
    const table = await indexed(['Elephants', 'ox']);
    expect(await found(table, { text: { match: 'ELEFANTS', fuzziness: 2 } })).toEqual([]);
    expect(await found(table, { text: { match: 'ELAPHANTS ax', fuzziness: 'auto' } })).toEqual([0]);
  });

  it.each([
    [{ text: 5 }, 'must be a string, or an object'],
    [{ text: { match: 'a', slop: 1 } }, "option 'slop'"],
    [{ text: { match: 'a', operator: 'xor' } }, "'operator'"],
    [{ text: { match: 'a', boost: -1 } }, "'boost'"],
    [{ text: { match: 'a', fuzziness: 0.5 } }, "'fuzziness'"],
    [{ text: { mustNot: ['a'] } }, "'must' or in 'should'"],
    [{ text: { positive: 'a' } }, 'must be a string, or an object'],
    [{ text: { should: new Array(2000).fill('a') } }, 'at most 1024 parts'],
    [{ text: range(0, 40).reduce((inner) => ({ must: [inner] }), 'a') }, 'at most 32 deep'],
    [{ text: 'a'.repeat(200_000) }, 'at most 100000 characters'],
    [{ text: { phrase: 'a b' } }, "'withPosition'"],
    [{ text: 'a', column: 'id' }, "column 'id' is"],
    [{ text: 'a', column: 'txet' }, 'txet'],
    [{ text: 'a', k: 0 }, "'k'"],
    [{ text: 'a', nprobes: 3 }, "option 'nprobes'"],
  ])('refuses bad input: %#', async (options, message) => {
    await expect(found(await indexed(['a']), options)).rejects.toThrow(message);
  });

  it('stops when it is aborted, and when it would pass the memory limit', async () => {
    const table = await indexed(range(0, 60_000).map(() => 'fox'));
    const controller = new AbortController();
    const aborted = found(table, {
      text: 'fox',
      k: ALL,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    expect((await errorOf(aborted)).code).toBe('Aborted');
    const small = await (await testCatalog({ memory_limit: '1MiB' })).openPath(table.location);
    expect((await errorOf(found(small, { text: 'fox', k: ALL }))).code).toBe('ResourceExhausted');
  });

  it('fetches a small part of an index, and nothing the second time', async () => {
    const built = await indexed(
      textRows(0, 30_000).map(({ body }) => body),
      { withPosition: true },
    );
    const table = await reopen(built);
    let fetched = 0;
    interceptStore(table, async (call, proceed) => {
      const result = await proceed();
      if (readsIndex(call)) fetched += result.reduce((sum, { length }) => sum + length, 0);
      return result;
    });
    expect(await found(table, { text: 'w9zx' })).toHaveLength(10);
    const cold = fetched;
    await found(table, { text: 'w9zx' });
    expect([cold > 0, fetched]).toEqual([true, cold]);
    expect(cold).toBeLessThan(bytesIn(join(table.location, '_indices')) / 4);
  });

  it('names the file of a damaged index, or answers, and never hangs', async () => {
    const table = await indexed(
      textRows(0, 300).map(({ body }) => body),
      { withPosition: true },
    );
    const text = { should: ['fox dog', { phrase: 'quick dog' }, { match: 'fax', fuzziness: 1 }] };
    const [random, codes] = [randomFrom(1), new Set()];
    for (const name of filesIn(table.location).filter((path) => path.startsWith('_indices'))) {
      const path = join(table.location, name);
      const whole = readFileSync(path);
      for (let round = 0; round < 8; round++) {
        writeFileSync(
          path,
          whole.map((byte) => (random() < 8 / whole.length ? ~byte : byte)),
        );
        await found(await reopen(table), { text }).catch((error) => codes.add(error.code ?? error.stack));
      }
      writeFileSync(path, whole);
    }
    codes.delete('Unsupported');
    expect([...codes]).toEqual(['CorruptData']);
  });
});

describe('a build', () => {
  it.each([
    [{ baseTokenizer: 'jieba/default' }, 'Unsupported', "'jieba/default'"],
    [{ baseTokenizer: 'simpel' }, 'InvalidInput', "'simpel'"],
    [{ language: 'Klingon' }, 'InvalidInput', "'Klingon'"],
    [{ minNgramLength: 2 }, 'InvalidInput', "'minNgramLength' is only for"],
    [{ baseTokenizer: 'ngram', minNgramLength: 4 }, 'InvalidInput', "'maxNgramLength'"],
    [{ baseTokenizer: 'ngram', withPosition: true }, 'InvalidInput', "'withPosition'"],
    [{ stem: 'yes' }, 'InvalidInput', "'stem'"],
    [{ blockSize: 64 }, 'InvalidInput', "'blockSize'"],
    [{ column: 'id' }, 'InvalidInput', "column 'id'"],
  ])('refuses %o', async (options, code, message) => {
    const error = await errorOf(indexed(['a'], options));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
  });

  it('leaves no file and holds no memory when it is aborted', async () => {
    const [table, controller] = [await newTable(textRows(0, 500), { schema: TEXT_SCHEMA }), new AbortController()];
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect((await errorOf(table.createIndex({ column: 'body', type: 'fts', ...options }))).code).toBe('Aborted');
    expect(filesIn(table.location).filter((path) => path.startsWith('_indices'))).toEqual([]);
    expect(contextOf(table).log.files.work.memory.held).toBe(0);
  });
});

it('shows the tokens of a text', async () => {
  expect(await tokenize('The Running of cafés')).toEqual([
    { text: 'run', position: 0 },
    { text: 'cafe', position: 2 },
  ]);
});

it('finds every key of a dictionary, and those near a word', () => {
  const random = randomFrom(5);
  const key = (letters) =>
    String.fromCharCode(...range(0, Math.floor(7 * random())).map(() => 97 + letters * random()));
  const wide = range(0, 256).map((byte) => `~${String.fromCharCode(byte)}`);
  const keys = runAtOnce(sortKeys([...new Set([...range(0, 20_000).map(() => key(6)), ...wide])]));
  const dictionary = new Dictionary(runAtOnce(writeDictionary(keys)));
  expect(keys).toEqual(keys.toSorted());
  expect(keys.map((each) => dictionary.idOf(each))).toEqual(range(0, keys.length));
  expect(['~', 'abz', 'aaaaaaa'].map((each) => dictionary.idOf(each))).toEqual([undefined, undefined, undefined]);
  const isWithin = (a, b, edits) =>
    edits >= 0 &&
    (a === '' || b === ''
      ? a.length + b.length <= edits
      : isWithin(a.slice(1), b.slice(1), edits - Number(a[0] !== b[0])) ||
        isWithin(a.slice(1), b, edits - 1) ||
        isWithin(a, b.slice(1), edits - 1));
  for (const word of ['abcd', 'fedcba', 'aagaa']) {
    const near = keys.filter((each) => each[0] === word[0] && isWithin(each, word, 2));
    expect(runAtOnce(tokensNear(dictionary, { key: word, edits: 2, prefixLength: 1 }, 200))).toEqual(
      near.slice(0, 200),
    );
  }
});
