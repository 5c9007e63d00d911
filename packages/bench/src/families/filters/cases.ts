import type { Case } from '../../engines/case.js';

function counting(title: string, filter: string): Case & { parameters: string } {
  return { title: `Count 1M documents where ${title}`, needs: ['documents'], parameters: filter };
}

const KEYS = Array.from({ length: 1000 }, (_, at) => `'key-${String(at * 997).padStart(7, '0')}'`);

export const CASES = {
  likeBody: counting('the body is LIKE two words', "body LIKE '%w17 w3%'"),
  lowerTitle: counting('lower(title) is LIKE a word', "lower(title) LIKE '%w17%'"),
  hasTag: counting('the tags have one', "array_has(tags, 't7')"),
  keyIn: counting('the key is IN 1,000 texts', `key IN (${KEYS.join(', ')})`),
  keyEquals: counting('the key is one text', "key = 'key-0500000'"),
} satisfies Record<string, Case>;
