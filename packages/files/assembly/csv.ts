// Splits delimited text as src/csv/rows.ts does. The text is followed by a line end, so every search stops.
import { BARE, CELL_BYTES, CR, DOUBLED, LF, lengthOf, NULL, QUOTED, QUOTED_EMPTY, storeCell } from './cells';
import { findAny, sameBytes } from './heap';
import { decline, repeatsHeader } from './host';

let delimiter: u32 = 0;
/** Above 255 where quotes are plain text. */
let quote: u32 = 0;
let trims = false;

let lineCount: u32 = 0;
let lastRow: usize = 0;
let headerLine = -1, emptyLine = -1, swallowingLine = -1;

export function setDialect(fieldEnd: u32, quoteByte: u32, trimsSpaces: bool): void {
  delimiter = fieldEnd;
  quote = quoteByte;
  trims = trimsSpaces;
}

export function csvLineCount(): u32 {
  return lineCount;
}

export function lastRowStart(): usize {
  return lastRow;
}

/** The first line with each of the `OddRows` of src/pieces/parsed.ts, by its place there, or -1. */
export function oddRowLine(kind: i32): i32 {
  return kind == 0 ? headerLine : kind == 1 ? emptyLine : swallowingLine;
}

/** Counts a CRLF twice. */
export function mostLines(at: usize, end: usize): u32 {
  let count: u32 = 1;
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    count += popcnt(i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13)))));
  }
  return count;
}

@inline
function isSpace(byte: u32): bool {
  return (byte == 32 || byte == 9) && byte != delimiter;
}

@inline
function afterPadding(at: usize): usize {
  while (trims) {
    if (isSpace(load<u8>(at))) at++;
    else if (load<u16>(at) == 0xa0c2) at += 2;
    else break;
  }
  return at;
}

@inline
function beforePadding(start: usize, end: usize): usize {
  while (trims && end > start) {
    if (isSpace(load<u8>(end - 1))) end--;
    else if (load<u16>(end - 2) == 0xa0c2) end -= 2;
    else break;
  }
  return end;
}

/** How many bytes from `start` are whole rows. It looks only at quotes and line ends, so it is quicker than splitting. */
export function wholeCsvRows(start: usize, end: usize): u32 {
  const quotes = i8x16.splat(<i8>(quote > 255 ? LF : quote));
  let whole = start;
  let closed: usize = 0;
  let isInside = false;
  for (let block = start; block < end; block += 16) {
    const bytes = v128.load(block);
    const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13)));
    for (let found = i8x16.bitmask(v128.or(lineEnds, i8x16.eq(bytes, quotes))); found; found &= found - 1) {
      const at = block + ctz(found);
      // What follows the last byte is not known, and may be the rest of a CRLF.
      if (at + 1 >= end) break;
      if (load<u8>(at) != quote) {
        if (!isInside && load<u16>(at) != 0x0a0d) whole = at + 1;
      } else if (isInside) {
        isInside = false;
        closed = at + 1;
      } else if (at == closed || load<u8>(at - 1) == delimiter) isInside = true;
      else {
        const before = beforePadding(whole, at);
        isInside = before == whole || load<u8>(before - 1) == delimiter;
      }
    }
  }
  return whole - start;
}

/** As `String.trim` sees it. */
function isBlank(cell: usize): bool {
  let at = <usize>load<u32>(cell);
  for (const end = at + lengthOf(cell); at < end; ) {
    const byte = <u32>load<u8>(at);
    if (byte == 32 || byte - 9 < 5) at++;
    else if (load<u16>(at) == 0xa0c2) at += 2;
    else {
      const three = bswap(load<u32>(at)) >> 8;
      const isWide = three - 0xe28080 < 11 || three - 0xe280a8 < 2 || three == 0xe280af || three == 0xe2819f;
      if (!isWide && three != 0xe19a80 && three != 0xe38080 && three != 0xefbbbf) return false;
      at += 3;
    }
  }
  return true;
}

/** Whether, without its quotes, a cell of this column would be the end of a row, whole rows and the start of another. */
function swallowsRows(at: usize, end: usize, column: u32, width: u32): bool {
  let field = column;
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte == delimiter) field++;
    else if (byte == LF || (byte == CR && load<u8>(at, 1) != LF)) {
      if (field != width - 1) return false;
      field = 0;
    }
  }
  return width > 1 && field == column;
}

/**
 * Fills `width` columns of cells, each with room for `capacity` rows, and the line of each row. Gives the number of rows.
 * A row whose second cell is `name` may be the header again.
 */
export function splitCsv(
  at: usize, end: usize, cells: usize, lines: usize, capacity: u32, width: u32, leastWidth: u32, name: usize, nameLength: usize,
): u32 {
  const stride = capacity * CELL_BYTES;
  const delimiters = i8x16.splat(<i8>delimiter), quotes = i8x16.splat(<i8>quote);
  const feeds = i8x16.splat(10), returns = i8x16.splat(13);
  let rows: u32 = 0;
  let line: u32 = 0;
  headerLine = emptyLine = swallowingLine = -1;
  while (at < end) {
    if (rows == capacity) decline();
    const rowStart = at, rowLine = line, first = cells + rows * CELL_BYTES;
    let count: u32 = 0;
    let next: u32 = 0;
    do {
      let start = afterPadding(at), stop: usize, tag: u32;
      if (load<u8>(start) == quote) {
        tag = QUOTED;
        const firstLine = line;
        for (stop = ++start; ; stop++) {
          stop = findAny(stop, quotes, feeds, returns);
          if (stop >= end) decline();
          if (load<u8>(stop) != quote) line += u32(load<u16>(stop) != 0x0a0d);
          else if (load<u8>(stop, 1) != quote) break;
          else {
            tag = DOUBLED;
            stop++;
          }
        }
        if (line > firstLine && swallowingLine < 0 && swallowsRows(start, stop, count, width)) swallowingLine = rowLine;
        at = afterPadding(stop + 1);
        if (stop == start) tag = QUOTED_EMPTY;
      } else {
        at = findAny(start, delimiters, feeds, returns);
        stop = beforePadding(start, at);
        tag = stop == start ? NULL : BARE;
      }
      if (count < width) storeCell(first + count * stride, start, stop, tag);
      else if (stop != start) decline();
      count++;
      next = load<u8>(at++);
    } while (next == delimiter);
    if (next == CR) at += u32(load<u8>(at) == LF);
    else if (next != LF) decline();
    line++;

    count = min(count, width);
    let blanks: u32 = 0;
    while (blanks < count && isBlank(first + blanks * stride)) blanks++;
    if (blanks == count) {
      if (emptyLine < 0 && (count > 1 || width == 1)) emptyLine = rowLine;
      continue;
    }
    const second = first + stride;
    if (count == width && width > 1 && lengthOf(second) == nameLength && sameBytes(load<u32>(second), name, nameLength)) {
      if (repeatsHeader(first, stride, count)) {
        if (headerLine < 0) headerLine = rowLine;
        continue;
      }
    }
    if (count < leastWidth) decline();
    for (; count < width; count++) store<u64>(first + count * stride, 0);
    store<u32>(lines + (rows++ << 2), rowLine);
    lastRow = rowStart;
  }
  lineCount = line;
  return rows;
}
