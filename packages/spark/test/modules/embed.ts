import { readFileSync } from 'node:fs';
import { Field, Float32, List, makeVector, Table, vectorFromArray } from 'apache-arrow';
import { countOf } from './letters.js';

const letters = [...readFileSync(new URL('./alphabet.txt', import.meta.url), 'utf8').trim()];

export default function embed(batch, { scale }) {
  console.log('Standard output is free for a module to use');
  const texts: string[] = batch.getChild('text').toArray();
  return new Table({
    vector: vectorFromArray(
      texts.map((text) => letters.map((letter) => countOf(text, letter) * Number(scale))),
      new List(new Field('item', new Float32(), true)),
    ),
    batchRows: makeVector(new Int32Array(texts.length).fill(texts.length)),
  });
}
