import { type Float, Float32 } from 'apache-arrow';
import { invalid } from '../common/errors.js';
import { EmbeddingFunction } from './function.js';
import { importOptional } from './optional-package.js';

/** The key must be given as `$var:NAME`. Without one, `OPENAI_API_KEY` is used. */
export type OpenAIOptions = {
  /** The variable that holds the key, as `$var:NAME`. */
  apiKey: string;
  /** The name of one of OpenAI's embedding models. */
  model: string;
};

interface Client {
  embeddings: { create(request: { model: string; input: string[] }): Promise<{ data: { embedding: number[] }[] }> };
}

const DEFAULT_MODEL = 'text-embedding-ada-002';
const LENGTHS = new Map([
  [DEFAULT_MODEL, 1536],
  ['text-embedding-3-small', 1536],
  ['text-embedding-3-large', 3072],
]);

/** The function `openai`, which needs the package of that name. */
export class OpenAIEmbeddingFunction extends EmbeddingFunction<string, Partial<OpenAIOptions>> {
  readonly #apiKey: string;
  readonly #model: string;
  #client: Client | undefined;

  constructor(options: Partial<OpenAIOptions> = { model: DEFAULT_MODEL }) {
    super();
    const { apiKey = process.env.OPENAI_API_KEY, model = DEFAULT_MODEL } = this.resolveVariables(options);
    if (!apiKey) throw invalid('OpenAI API key is required. Set OPENAI_API_KEY, or give apiKey as $var:NAME');
    this.#apiKey = apiKey;
    this.#model = model;
  }

  override ndims(): number {
    const length = LENGTHS.get(this.#model);
    if (length === undefined) throw invalid(`Unknown model: ${this.#model}`);
    return length;
  }

  /** The Arrow type of the numbers in a vector. */
  embeddingDataType(): Float {
    return new Float32();
  }

  /** Computes one vector for each value of the source column, in their order. */
  async computeSourceEmbeddings(data: string[]): Promise<number[][]> {
    const { OpenAI } = await importOptional<{ OpenAI: new (options: { apiKey: string }) => Client }>('openai');
    this.#client ??= new OpenAI({ apiKey: this.#apiKey });
    const answer = await this.#client.embeddings.create({ model: this.#model, input: data });
    return answer.data.map(({ embedding }) => embedding);
  }

  protected override getSensitiveKeys(): string[] {
    return ['apiKey'];
  }
}
