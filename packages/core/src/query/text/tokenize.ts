import { invalidInput } from '../../errors.js';
import { runSteps } from '../../exec/steps.js';
import { yielderFor } from '../../exec/yielding.js';
import type { TokenizerOptions } from '../../indices/inverted/words/options.js';
import type { Token } from '../../indices/inverted/words/tokenizer.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';

/** The tokens that a full-text index with these options makes of a text. Positions count from the first of them. */
export async function tokenize(text: string, options: TokenizerOptions = {}): Promise<Token[]> {
  const [{ Tokenizer }, { TOKENIZER_OPTION_NAMES, refuseIdleOptions, tokenizerSettingsOf }] = await Promise.all([
    import('../../indices/inverted/words/tokenizer.js'),
    import('../../indices/inverted/words/options.js'),
  ]);
  if (typeof text !== 'string') throw invalidInput('tokenize needs a string');
  refuseUnknownKeys(options, TOKENIZER_OPTION_NAMES, 'tokenizer option');
  const settings = tokenizerSettingsOf(options);
  refuseIdleOptions(settings);
  const tokens = await runSteps((await Tokenizer.of(settings)).tokenize(text), yielderFor());
  return tokens.map((token) => ({ text: token.text, position: token.position - tokens[0].position }));
}
