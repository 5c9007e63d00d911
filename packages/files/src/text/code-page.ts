import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { type InputFile, notify, quoted, refusal } from '../file-reader.js';
import { utf8ChunksOf } from './decode.js';
import { countLineEnds } from './unicode.js';

/** The part of a file that is not ASCII, from the first line that is not UTF-8. */
interface Evidence {
  line: number;
  /** Lines as Latin-1, which keeps each byte. */
  readonly lines: string[];
  hasUtf8: boolean;
}

const WESTERN = 'windows-1252';
const SAMPLE_LINES = 500;
const WORD = /[A-Za-z\x80-\xff]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}/g;

/** The detector names ISO and national standards, but what people save is in their Windows supersets. */
const WINDOWS_TWINS: Readonly<Record<string, string>> = {
  'ISO-8859-1': WESTERN,
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
  'ISO-8859-9': 'windows-1254',
};

/** What other code pages look like when read as Western: symbols inside words, or words of only accented letters. */
const NOT_WESTERN = /\uFFFD|\p{L}[¡-¬¯±¶¸¹¼-¿×÷³ƒˆ˜†‡‰]\p{L}|[£¥¯]\p{Ll}{2}|\p{Ll}[¹¾¿]|[^\0-\x7f]{4}|\p{Ll}[À-Þ]/u;

/** Names the code page of a file that is not UTF-8, or refuses it where that would be a blind guess. */
export async function guessCodePage(file: InputFile, declaredUtf8: boolean): Promise<string> {
  const { line, lines, hasUtf8 } = await gatherEvidence(file);
  const words = lines.flatMap((text) => text.match(WORD) ?? []);
  const example = (encoding: string): string => quoted(iconv.decode(Buffer.from(words[0], 'latin1'), encoding));
  if (declaredUtf8 || hasUtf8) {
    const problem = `${example('utf-8')} is not valid UTF-8, unlike the rest: the file mixes encodings or is truncated`;
    throw refusal(file, { line }, `${problem}. Correct that line, or name one encoding with --encoding`);
  }
  const sample = Buffer.from(lines.join('\n'), 'latin1');
  const guesses = rankedGuesses(sample);
  const encoding = chooseAmong(guesses, !NOT_WESTERN.test(iconv.decode(sample, WESTERN)));
  if (encoding === undefined) {
    const names = new Set([...guesses.map(({ name }) => name), WESTERN, 'windows-1250', 'windows-1251']);
    const choices = [...names].slice(0, 4).map((name) => `--encoding ${name} (${example(name)})`);
    throw refusal(file, { line }, `the text is not UTF-8, and its code page is unclear. Pass ${choices.join(' or ')}`);
  }
  notify(file, { line }, `not UTF-8, so read as ${encoding}, as in ${example(encoding)}. --encoding names another`);
  return encoding;
}

interface Guess {
  readonly name: string;
  readonly confidence: number;
}

function rankedGuesses(sample: Buffer): Guess[] {
  return analyse(sample)
    .map(({ name, confidence }) => ({ name: WINDOWS_TWINS[name] ?? name.toLowerCase(), confidence }))
    .filter(({ name }) => !/^(?:utf|ascii)/.test(name) && iconv.encodingExists(name))
    .filter(({ name }) => !iconv.decode(sample, name).includes('\uFFFD'));
}

/** On a few words the detector's scores are noise, so only a clear lead counts. */
function chooseAmong([best, ...others]: readonly Guess[], readsAsWestern: boolean): string | undefined {
  const runnerUp = others.find(({ name }) => name !== best.name)?.confidence ?? 0;
  if (best && best.name !== WESTERN && best.confidence >= 30 && best.confidence >= runnerUp * 1.5) return best.name;
  return readsAsWestern ? WESTERN : undefined;
}

async function gatherEvidence(file: InputFile): Promise<Evidence> {
  const evidence: Evidence = { line: 1, lines: [], hasUtf8: false };
  let utf8Lines = 0;
  for await (const bytes of utf8ChunksOf(file)) {
    const text = bytes.toString('latin1');
    for (const line of isAscii(bytes) ? [text] : text.split(/(?<=\n|\r(?!\n))/)) {
      const lineBytes = Buffer.from(line, 'latin1');
      if (!isUtf8(lineBytes)) evidence.lines.push(line.slice(0, 1 << 16));
      else if (!isAscii(lineBytes)) utf8Lines++;
      if (evidence.lines.length === 0) evidence.line += countLineEnds(line);
    }
    if (evidence.lines.length >= SAMPLE_LINES) break;
  }
  // In East Asian code pages a short line is now and then valid UTF-8 by chance.
  evidence.hasUtf8 = utf8Lines * 10 > evidence.lines.length || hasUtf8Letters(evidence.lines[0]);
  return evidence;
}

function hasUtf8Letters(line: string): boolean {
  return /[A-Za-z]\xc3[\x80-\xbf][\0-\x7f]/.test(line);
}
