// Ends the output of .ci/run with what failed, in few enough lines to be seen without scrolling.
// The arguments are pairs: the name of a check that failed, and the file that has its output.
import { readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';

const MOST_LINES = 36;
const FAILED_TEST = /^(FAIL|not ok)\b/;
const ERROR = /\berror\b|\wError\b|out of date|has no doc comment| (lint|assist)\/| format /i;

/** Each failed test with the first line of its error. Without such, the lines that tell of errors, or else the last. */
function failuresIn(output, room) {
  const lines = output
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  // Vitest names all the tests that share an error before it prints that error.
  const errorAfter = (at) => lines.slice(at).find((line) => !FAILED_TEST.test(line)) ?? '';
  const tests = lines.flatMap((line, at) =>
    FAILED_TEST.test(line) ? [`${line.slice(0, 200)} | ${errorAfter(at)}`] : [],
  );
  const found = tests.length > 0 ? tests : lines.filter((line) => ERROR.test(line));
  if (found.length === 0) return lines.slice(-room);
  return found.length <= room ? found : [...found.slice(0, room - 1), `and ${found.length - room + 1} more`];
}

const pairs = process.argv.slice(2);
const room = Math.max(2, Math.floor(MOST_LINES / (pairs.length / 2)) - 1);
for (let at = 0; at < pairs.length; at += 2) {
  console.log(`FAILED: ${pairs[at]}`);
  const output = stripVTControlCharacters(readFileSync(pairs[at + 1], 'utf8'));
  for (const line of failuresIn(output, room)) console.log(`  ${line.slice(0, 400)}`);
}
