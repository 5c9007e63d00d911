/** A small seeded generator (mulberry32). Thousands of values from one seed cost far less than as many arbitraries. */
export class Random {
  constructor(private state: number) {}

  uint32(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return (mixed ^ (mixed >>> 14)) >>> 0;
  }

  below(limit: number): number {
    return Math.floor((this.uint32() / 2 ** 32) * limit);
  }

  between(min: number, max: number): number {
    return min + this.below(max - min + 1);
  }

  chance(probability: number): boolean {
    return this.uint32() / 2 ** 32 < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  bytes(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = this.uint32();
    return bytes;
  }

  /** Text that compresses as prose does, with characters of one to four bytes. */
  words(count: number): string {
    let text = '';
    for (let i = 0; i < count; i++) text += (i > 0 ? ' ' : '') + this.pick(WORDS);
    return text;
  }
}

const WORDS = (
  'the a of and harbour lantern quietly northern signal crates ferry eleven beneath copper ledger morning tide ' +
  'rope market arrives weighs between old pilot café naïve 港 🚢 1847 no. salt, timber; unloaded. customs'
).split(' ');
