// Spark's datetime patterns, which are those of Java's DateTimeFormatter in the US locale.
import { clockOf, daysOf, pad, type WallClock, wallTimeOf } from '../values/datetime.js';
import { findZone, MICROS_PER_SECOND, toInstant, toWallTime, type Zone } from '../values/zone.js';

/** A run of one letter, text to match, or the bracket of an optional section. */
type Piece =
  { readonly letter: string; readonly count: number } | { readonly text: string } | { readonly bracket: string };

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Thursday Friday Saturday Sunday Monday Tuesday Wednesday'.split(' ');
const MOST_LETTERS: Readonly<Record<string, number>> = {
  y: 6,
  M: 4,
  L: 4,
  d: 2,
  D: 3,
  E: 4,
  a: 1,
  H: 2,
  h: 2,
  K: 2,
  k: 2,
  m: 2,
  s: 2,
  S: 9,
  Q: 4,
  q: 4,
  G: 4,
  F: 1,
  O: 4,
  X: 5,
  x: 5,
  Z: 5,
  V: 2,
  z: 4,
};

function piecesOf(pattern: string): Piece[] {
  return Array.from(pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gs), ([whole, letter, quoted]): Piece => {
    if (quoted !== undefined) return { text: quoted === '' ? "'" : quoted.replaceAll("''", "'") };
    if (letter === undefined && !"'#{}".includes(whole))
      return '[]'.includes(whole) ? { bracket: whole } : { text: whole };
    const isKnown = whole.length <= (MOST_LETTERS[letter] ?? 0) && !/^(V|OO|OOO)$/.test(whole);
    if (!isKnown) throw new Error(`'${whole}' in the datetime pattern '${pattern.slice(0, 100)}' is not valid`);
    return { letter, count: whole.length };
  });
}

function offsetText(seconds: number, letter: string, count: number): string {
  if (seconds === 0 && (letter === 'X' || (letter === 'Z' && count === 5))) return 'Z';
  const [hours, minutes] = [pad(Math.floor(Math.abs(seconds) / 3600)), pad(Math.floor(Math.abs(seconds) / 60) % 60)];
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    const size = count === 4 ? `${hours}:${minutes}` : `${Number(hours)}${minutes === '00' ? '' : `:${minutes}`}`;
    return seconds === 0 ? 'GMT' : `GMT${seconds < 0 ? '-' : '+'}${size}`;
  }
  const colon = count === 5 || (count === 3 && letter !== 'Z') ? ':' : '';
  return `${seconds < 0 ? '-' : '+'}${hours}${count === 1 && letter !== 'Z' && minutes === '00' ? '' : colon + minutes}`;
}

function fieldText(letter: string, count: number, clock: WallClock): string {
  const { days, year, month, hour } = clock;
  const named = (name: string): string => (count === 4 ? name : name.slice(0, 3));
  const quarter = Math.ceil(month / 3);
  if (letter === 'y')
    return count === 2
      ? pad(Math.abs(year) % 100)
      : `${year < 0 ? '-' : year > 9999 && count === 4 ? '+' : ''}${pad(Math.abs(year), count)}`;
  if ('ML'.includes(letter)) return count > 2 ? named(MONTHS[month - 1]) : pad(month, count);
  if ('Qq'.includes(letter))
    return count === 4
      ? `${['1st', '2nd', '3rd', '4th'][quarter - 1]} quarter`
      : count === 3
        ? `Q${quarter}`
        : pad(quarter, count);
  if (letter === 'E') return named(WEEKDAYS[((days % 7) + 7) % 7]);
  if (letter === 'a') return hour < 12 ? 'AM' : 'PM';
  if (letter === 'G') return (count === 4 ? ['Anno Domini', 'Before Christ'] : ['AD', 'BC'])[Number(year <= 0)];
  if (letter === 'F') return String(((clock.day - 1) % 7) + 1);
  if (letter === 'S') return pad(clock.micro, 6).padEnd(9, '0').slice(0, count);
  if (letter === 'D') return pad(days - (daysOf(year, 1, 1) ?? 0) + 1, count);
  return pad(
    { d: clock.day, H: hour, k: hour || 24, K: hour % 12, h: hour % 12 || 12, m: clock.minute }[letter] ?? clock.second,
    count,
  );
}

/** Only the names on which Java and JavaScript agree, which are those of UTC and of North America. */
function zoneNamer({ name, fixed }: Zone, count: number): (instant: bigint) => string {
  if (fixed !== undefined && name !== 'UTC') return () => name;
  const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: count === 4 ? 'long' : 'short' });
  return (instant) => {
    const text = format.formatToParts(Number(instant / 1000n)).find(({ type }) => type === 'timeZoneName')?.value;
    if (text === undefined || /^GMT./.test(text))
      throw new Error(`The name of the time zone ${name} in a datetime pattern is not supported`);
    return text;
  };
}

export function formatterOf(pattern: string, zone: Zone): (instant: bigint) => string {
  const pieces = piecesOf(pattern);
  const letters = pieces.filter((piece) => 'letter' in piece);
  const namers = new Map(
    letters.flatMap((piece) => (piece.letter === 'z' ? [[piece, zoneNamer(zone, piece.count)] as const] : [])),
  );
  const hasEra = letters.some(({ letter }) => letter === 'G');
  return (instant) => {
    const wall = toWallTime(instant, zone);
    const clock = clockOf(wall);
    const textOf = (piece: Piece): string => {
      if (!('letter' in piece)) return 'text' in piece ? piece.text : '';
      if ('Vz'.includes(piece.letter)) return namers.get(piece)?.(instant) ?? zone.name;
      if (piece.letter === 'y' && hasEra && clock.year <= 0)
        return fieldText('y', piece.count, { ...clock, year: 1 - clock.year });
      return 'XxZO'.includes(piece.letter)
        ? offsetText(Number((wall - instant) / MICROS_PER_SECOND), piece.letter, piece.count)
        : fieldText(piece.letter, piece.count, clock);
    };
    return pieces.map(textOf).join('');
  };
}

function fieldSource(letter: string, count: number): string {
  if ('EQqF'.includes(letter)) throw new Error(`'${letter}' in a pattern for parsing is not valid`);
  if ('GO'.includes(letter) || ('Zz'.includes(letter) && count === 4))
    throw new Error(`'${letter.repeat(count)}' in a pattern for parsing is not supported`);
  if ('ML'.includes(letter) && count > 2)
    return MONTHS.map((name) => (count === 4 ? name : name.slice(0, 3))).join('|');
  if ('Vz'.includes(letter)) return '[A-Za-z][\\w/+-]*(?::\\d\\d)?|[+-]\\d\\d:\\d\\d';
  if (letter === 'a') return 'AM|PM';
  if (letter === 'S') return `\\d{1,${count}}`;
  if (letter === 'y') return count === 2 || count >= 4 ? `\\d{${count}}` : `\\d{${count},6}`;
  if (!'XxZ'.includes(letter)) return `\\d{${count},${letter === 'D' ? 3 : 2}}`;
  const minutes =
    count === 5 || (count === 3 && letter !== 'Z')
      ? ':\\d\\d'
      : count === 1 && letter !== 'Z'
        ? '(?:\\d\\d)?'
        : '\\d\\d';
  return `${letter === 'X' || (letter === 'Z' && count === 5) ? 'Z|' : ''}[+-]\\d\\d${minutes}`;
}

/** Undefined for text that does not fit. Without `zone`, the result is the wall time as written. */
export function parserOf(pattern: string, zone: Zone | undefined): (text: string) => bigint | undefined {
  const pieces = piecesOf(pattern);
  const fields = pieces.filter((piece) => 'letter' in piece);
  const sourceOf = (piece: Piece): string => {
    if ('letter' in piece) return `(${fieldSource(piece.letter, piece.count)})`;
    return 'text' in piece ? piece.text.replace(/[^\w\s]/g, '\\$&') : piece.bracket === '[' ? '(?:' : ')?';
  };
  const expression = new RegExp(`^${pieces.map(sourceOf).join('')}$`, 'i');
  return (text) => {
    const match = expression.exec(text);
    if (match === null) return undefined;
    const found = (letters: string): string | undefined =>
      match.slice(1).find((value, at) => value !== undefined && letters.includes(fields[at].letter));
    const number = (letters: string, fallback: number): number => Number(found(letters) ?? fallback);
    const year = number('y', 1970) + (fields.some(({ letter, count }) => letter === 'y' && count === 2) ? 2000 : 0);
    const monthName = MONTHS.findIndex((name) => name.toLowerCase().startsWith(found('ML')?.toLowerCase() ?? '?'));
    const month = monthName >= 0 ? monthName + 1 : number('ML', 1);
    const days = found('D') ? (daysOf(year, 1, 1) ?? 0) + number('D', 1) - 1 : daysOf(year, month, number('d', 1));
    const clock = clockOf(wallTimeOf(days ?? 0));
    // Fields that say the same thing twice must agree.
    const agrees =
      clock.year === year &&
      (found('ML') === undefined || clock.month === month) &&
      clock.day === number('d', clock.day) &&
      fields.every(
        ({ letter }, at) =>
          !'HmsSd'.includes(letter) || Number(match[at + 1] ?? found(letter) ?? 0) === number(letter, 0),
      );
    const isHalfDay = found('Hk') === undefined;
    const hour = isHalfDay
      ? (number('hK', 0) % 12) + (found('a')?.toUpperCase() === 'PM' ? 12 : 0)
      : number('H', number('k', 0) % 24);
    const isTime =
      hour < 24 &&
      number('m', 0) < 60 &&
      number('s', 0) < 60 &&
      number('K', 0) < 12 &&
      [number('h', 1) - 1, (number('k', 1) - 1) / 2].every((n) => n >= 0 && n < 12);
    const named = found('XxZVz');
    const written = named === undefined ? zone : findZone(named);
    if (days === undefined || !isTime || !agrees || (named !== undefined && written === undefined)) return undefined;
    const wall = wallTimeOf(
      days,
      hour,
      number('m', 0),
      number('s', 0),
      Number((found('S') ?? '').padEnd(6, '0').slice(0, 6)),
    );
    return zone && written ? toInstant(wall, written) : wall;
  };
}
