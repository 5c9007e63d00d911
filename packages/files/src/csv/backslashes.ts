// Spark and MySQL write a quote within quotes as `\"`, where the standard doubles it.
import { isPennonError } from '@pennon/core';
import { type InputFile, notify } from '../input-file.js';
import { type Text, textFrom } from '../text/decode.js';

/** As Spark names its files. */
export function isSparkPart({ name }: InputFile): boolean {
  return /part-\d{5}-[\da-f-]{36}[-.]c\d{3}\.csv/.test(name);
}

/** Runs `inspect` on the text in the standard's spelling. Unless told, it tries the likelier spelling and then the other. */
export async function withStandardQuotes<T>(
  file: InputFile,
  text: Text,
  inspect: (text: Text) => Promise<T>,
): Promise<T> {
  const { escape: given, quote = '"' } = file.options;
  const respelled = textFrom(() => doublingQuotes(text(), quote, file.options.delimiter));
  if (given !== undefined || quote === 'none') return inspect(given === 'backslash' ? respelled : text);
  const byBackslash = async (): Promise<T> => {
    const result = await inspect(respelled);
    notify(file, {}, 'within quotes, a backslash escapes a quote or a backslash. If it is text, pass --escape quote');
    return result;
  };
  const isLikely = isSparkPart(file) && (await holds(file, text, [`\\${quote}`, '\\\\']));
  try {
    return await (isLikely ? byBackslash() : inspect(text));
  } catch (error) {
    if (!isPennonError(error, 'InvalidInput')) throw error;
    if (!isLikely && !(error.message.includes('--quote none') && (await holds(file, text, [`\\${quote}`]))))
      throw error;
    return (isLikely ? inspect(text) : byBackslash()).catch((other: unknown) => {
      throw isPennonError(other, 'InvalidInput') && (isLikely || other.message.includes('--quote none'))
        ? error
        : other;
    });
  }
}

async function holds({ work }: InputFile, text: Text, pairs: readonly string[]): Promise<boolean> {
  let last = '';
  for await (const chunk of text()) {
    if (pairs.some((pair) => chunk.includes(pair) || last + chunk[0] === pair)) return true;
    last = chunk.at(-1) ?? last;
    await work.yielder.step();
  }
  return false;
}

async function* doublingQuotes(
  chunks: AsyncIterable<string>,
  quote: string,
  delimiter?: string,
): AsyncGenerator<string> {
  const beforeField = `\r\n${delimiter ?? ',;\t|'}`;
  let [held, inQuotes, mayOpen] = ['', false, true];
  for await (const chunk of chunks) {
    const text: string = held + chunk;
    let [output, copied, at] = ['', 0, 0];
    for (; at < text.length; at++) {
      const character = text[at];
      if (!inQuotes) {
        inQuotes = mayOpen && character === quote;
        mayOpen = beforeField.includes(character);
      } else if (character === quote) [inQuotes, mayOpen] = [false, true];
      else if (character === '\\') {
        if (at + 1 === text.length) break;
        if (text[at + 1] !== quote && text[at + 1] !== '\\') continue;
        output += text.slice(copied, at) + (text[at + 1] === quote ? quote : '');
        copied = ++at;
      }
    }
    held = text.slice(at);
    yield output + text.slice(copied, at);
  }
  yield held;
}
