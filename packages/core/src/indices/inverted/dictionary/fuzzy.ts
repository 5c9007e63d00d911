import type { Steps } from '../../../exec/steps.js';
import { widthOf } from '../words/splitter.js';
import type { Dictionary, DictionaryNode } from './dictionary.js';
import type { Key } from './layout.js';

export interface FuzzyWord {
  readonly key: Key;
  /** In characters, as `prefixLength` is. */
  readonly edits: number;
  readonly prefixLength: number;
}

/** One node of the path that the walk is on. */
interface Frame {
  readonly node: DictionaryNode;
  nextEdge: number;
  byte: number;
  /** The whole characters of the path, then the bytes so far of one more, and how many that still lacks. */
  characters: number;
  partial: number;
  lacking: number;
}

const CELLS_IN_STEP = 2 ** 16;

/** The first `most` tokens, in the order of their bytes, that are within so many edits of a word. */
export function* tokensNear(dictionary: Dictionary, word: FuzzyWord, most: number): Steps<Key[]> {
  const walk = new Walk(dictionary, word, most);
  while (walk.goOn()) yield;
  return walk.found;
}

/** Goes through the dictionary depth first, with a row of Levenshtein's table for each character of its path. */
class Walk {
  readonly found: Key[] = [];
  readonly #dictionary: Dictionary;
  readonly #characters: Int32Array;
  readonly #edits: number;
  readonly #prefixLength: number;
  readonly #most: number;
  readonly #rows: Int32Array[];
  readonly #path: Frame[] = [];
  #depth = -1;

  constructor(dictionary: Dictionary, { key, edits, prefixLength }: FuzzyWord, most: number) {
    this.#dictionary = dictionary;
    this.#characters = charactersOf(key);
    this.#edits = edits;
    this.#prefixLength = Math.min(prefixLength, this.#characters.length);
    this.#most = most;
    this.#rows = [Int32Array.from({ length: this.#characters.length + 1 }, (_, at) => at)];
    this.#enter(dictionary.root, 0, 0, 0, 0);
  }

  /** Whether there is more to do. */
  goOn(): boolean {
    for (let cells = 0; this.#depth >= 0 && this.found.length < this.#most; cells += this.#characters.length + 4) {
      if (cells > CELLS_IN_STEP) return true;
      const frame = this.#path[this.#depth];
      const { node, characters } = frame;
      const edge = frame.nextEdge++;
      if (edge === node.edges) {
        this.#depth--;
        continue;
      }
      const byte = node.byteOf(edge);
      const partial = (frame.partial << 8) | byte;
      const lacking = (frame.lacking || widthOf(byte)) - 1;
      if (lacking > 0) this.#enter(node.targetOf(edge), byte, characters, partial, lacking);
      else if (this.#canFollow(characters, partial)) this.#enter(node.targetOf(edge), byte, characters + 1, 0, 0);
    }
    return false;
  }

  #enter(address: number, byte: number, characters: number, partial: number, lacking: number): void {
    const depth = ++this.#depth;
    this.#path[depth] ??= { node: this.#dictionary.newNode(), nextEdge: 0, byte, characters, partial, lacking };
    const frame = this.#path[depth];
    frame.nextEdge = 0;
    frame.byte = byte;
    frame.characters = characters;
    frame.partial = partial;
    frame.lacking = lacking;
    if (!frame.node.open(address).isFinal || characters < this.#prefixLength) return;
    if (this.#rows[characters][this.#characters.length] > this.#edits) return;
    this.found.push(this.#path.slice(1, depth + 1).reduce((key, step) => key + String.fromCharCode(step.byte), ''));
  }

  /** Fills in the row after `count` characters. */
  #canFollow(count: number, character: number): boolean {
    const wanted = this.#characters;
    if (count < this.#prefixLength && wanted[count] !== character) return false;
    this.#rows[count + 1] ??= new Int32Array(wanted.length + 1);
    const above = this.#rows[count];
    const row = this.#rows[count + 1];
    row[0] = count + 1;
    let least = row[0];
    for (let at = 0; at < wanted.length; at++) {
      row[at + 1] = Math.min(row[at] + 1, above[at + 1] + 1, above[at] + (wanted[at] === character ? 0 : 1));
      least = Math.min(least, row[at + 1]);
    }
    return least <= this.#edits;
  }
}

/** Each as its bytes in one number. */
function charactersOf(key: Key): Int32Array {
  const characters: number[] = [];
  for (let at = 0; at < key.length; ) {
    let character = 0;
    for (let left = widthOf(key.charCodeAt(at)); left > 0; left--) character = (character << 8) | key.charCodeAt(at++);
    characters.push(character);
  }
  return Int32Array.from(characters);
}
