const WORD_PARTS = /[\p{Alphabetic}\p{N}]+/gu;
/** V8 copies the whole text for each segment, so a text is segmented in pieces. */
const PIECE_BYTES = 256;
/** A longer run without a space or a full stop is cut anywhere between two characters. */
const MOST_PIECE_BYTES = 8192;
const IDEOGRAPHIC_FULL_STOP = [0xe3, 0x80, 0x82];

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
let segmenter: Intl.Segmenter | undefined;

/** Where each word of the UTF-8 text starts and ends. */
export function* icuWords(
  bytes: Uint8Array,
  start: number,
  end: number,
  splitsFurther: boolean,
): Generator<readonly [number, number]> {
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  for (let at = start; at < end; ) {
    const pieceEnd = endOfPiece(bytes, at, end);
    for (const { segment } of segmenter.segment(decoder.decode(bytes.slice(at, pieceEnd)))) {
      const segmentEnd = at + byteLengthOf(segment);
      if (splitsFurther) {
        for (const { 0: part, index } of segment.matchAll(WORD_PARTS)) {
          const partStart = at + byteLengthOf(segment.slice(0, index));
          yield [partStart, partStart + byteLengthOf(part)];
        }
      } else if (segment.search(WORD_PARTS) >= 0) yield [at, segmentEnd];
      at = segmentEnd;
    }
    at = pieceEnd;
  }
}

/** No word goes on past white space or a full stop. */
function endOfPiece(bytes: Uint8Array, start: number, end: number): number {
  for (let at = start + PIECE_BYTES; at < end; at++) {
    if (bytes[at] <= 0x20 || IDEOGRAPHIC_FULL_STOP.every((byte, next) => bytes[at + next] === byte)) return at;
    if (at - start >= MOST_PIECE_BYTES && (bytes[at] & 0xc0) !== 0x80) return at;
  }
  return end;
}

function byteLengthOf(text: string): number {
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    // Each half of a surrogate pair stands for two of its four bytes.
    length += unit < 0x80 ? 1 : unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3;
  }
  return length;
}
