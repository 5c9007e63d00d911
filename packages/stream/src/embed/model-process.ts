// The child process of `localEmbedder` and `localReranker`.
import { createRequire } from 'node:module';

export interface ModelSetup {
  readonly model: string;
  readonly cacheDir: string | undefined;
  readonly offline: boolean;
  /** Files of the application. In a strict layout, such as pnpm's, only they may see the optional peer. */
  readonly importers: readonly string[];
}

interface EmbedRequest {
  readonly task: 'embed';
  readonly texts: readonly string[];
  readonly wholeTexts: boolean | undefined;
  readonly pooling: 'mean' | 'cls';
}

interface RerankRequest {
  readonly task: 'rerank';
  readonly query: string;
  readonly texts: readonly string[];
}

export type ModelRequest = EmbedRequest | RerankRequest;

export type ModelAnswer = { readonly values: Float32Array } | { readonly problem: string };

interface Extractor {
  (texts: readonly string[], options: object): Promise<{ data: Float32Array }>;
  readonly tokenizer: { readonly model_max_length: number; encode(text: string): number[] };
}

interface Classifier {
  tokenizer(firsts: readonly string[], options: object): object;
  model(tokens: object): Promise<{ logits?: { data: Float32Array } }>;
}

interface Transformers {
  pipeline<Pipeline>(task: string, model: string, options: object): Promise<Pipeline>;
}

/** A long query must leave room for the text, and a long text need not be tokenized far past what any model takes. */
const [LONGEST_QUERY, LONGEST_TEXT] = [500, 50_000];
const PACKAGE = '@huggingface/transformers';
const { model, cacheDir, offline, importers }: ModelSetup = JSON.parse(process.argv[2]);

function requireTransformers(): Transformers {
  for (const require of [import.meta.url, ...importers].map(createRequire)) {
    try {
      require.resolve(PACKAGE);
    } catch {
      continue;
    }
    return require(PACKAGE);
  }
  throw new Error(`${PACKAGE} is not installed. To install it: npm install --ignore-scripts ${PACKAGE}`);
}

function load<Pipeline>(task: string): Promise<Pipeline> {
  return requireTransformers().pipeline(task, model, { dtype: 'fp32', cache_dir: cacheDir, local_files_only: offline });
}

let extractor: Extractor | undefined;
let classifier: Classifier | undefined;

async function embed({ texts, wholeTexts, pooling }: EmbedRequest): Promise<ModelAnswer> {
  extractor ??= await load<Extractor>('feature-extraction');
  const { tokenizer } = extractor;
  if (wholeTexts && texts.some((text) => tokenizer.encode(text).length > tokenizer.model_max_length))
    return { problem: `The maximum context length of ${model} is ${tokenizer.model_max_length} tokens` };
  return { values: (await extractor(texts, { pooling, normalize: true })).data };
}

/** The pipeline itself takes no pairs, and would turn a lone score into 1, so its parts are called. */
async function rerank({ query, texts }: RerankRequest): Promise<ModelAnswer> {
  classifier ??= await load<Classifier>('text-classification');
  const queries = texts.map(() => query.slice(0, LONGEST_QUERY));
  const seconds = texts.map((text) => text.slice(0, LONGEST_TEXT) || ' ');
  const tokens = classifier.tokenizer(queries, { text_pair: seconds, padding: true, truncation: true });
  const { logits } = await classifier.model(tokens);
  if (logits?.data.length === texts.length) return { values: logits.data };
  return { problem: `${model} is no cross-encoder: it does not give one score for a query and a text` };
}

async function answer(request: ModelRequest): Promise<ModelAnswer> {
  try {
    return await (request.task === 'embed' ? embed(request) : rerank(request));
  } catch (error) {
    return { problem: `Cannot run the model ${model}: ${error instanceof Error ? error.message : error}` };
  }
}

let queue = Promise.resolve();
process.on('message', (request: ModelRequest) => {
  queue = queue.then(async () => void process.send?.(await answer(request), () => undefined));
});
process.on('disconnect', () => process.exit());
// Ctrl-C reaches the whole process group, and it is the parent's to act on.
process.on('SIGINT', () => undefined);
