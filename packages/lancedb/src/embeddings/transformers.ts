import { type Float, Float32 } from 'apache-arrow';
import { invalid } from '../common/errors.js';
import { snakeCase } from '../common/names.js';
import { EmbeddingFunction } from './function.js';
import { importOptional } from './optional-package.js';

/** Which model of Hugging Face to run, and how to tokenize for it. */
export type XenovaTransformerOptions = {
  /** The model's name on Hugging Face. */
  model: string;
  /** Default: the model's own. */
  tokenizer?: string;
  /** Default: the model's `hidden_size`. */
  ndims?: number;
  /** Settings that are passed to the model's tokenizer. */
  tokenizerOptions?: {
    textPair?: string | string[];
    padding?: boolean | 'max_length';
    addSpecialTokens?: boolean;
    truncation?: boolean;
    maxLength?: number;
  };
};

type Tokenizer = (texts: string[], options: object) => { attention_mask: unknown };
type Model = ((inputs: object) => Promise<Record<string, unknown>>) & { config: { hidden_size?: number } };

interface Transformers {
  AutoModel: { from_pretrained(name: string, options: object): Promise<Model> };
  AutoTokenizer: { from_pretrained(name: string): Promise<Tokenizer> };
  mean_pooling(states: unknown, mask: unknown): { tolist(): number[][] };
}

const DEFAULT_MODEL = 'Xenova/all-MiniLM-L6-v2';

/** The function `huggingface`, which needs `@huggingface/transformers`. A vector is the mean of its text's tokens. */
export class TransformersEmbeddingFunction extends EmbeddingFunction<string, Partial<XenovaTransformerOptions>> {
  readonly #options: Partial<XenovaTransformerOptions>;
  #loaded: { library: Transformers; model: Model; tokenizer: Tokenizer } | undefined;

  constructor(options: Partial<XenovaTransformerOptions> = { model: DEFAULT_MODEL }) {
    super();
    this.#options = this.resolveVariables(options);
  }

  override async init(): Promise<void> {
    const library = await importOptional<Transformers>('@huggingface/transformers');
    const { model = DEFAULT_MODEL, tokenizer = model } = this.#options;
    this.#loaded = {
      library,
      model: await library.AutoModel.from_pretrained(model, { dtype: 'fp32' }),
      tokenizer: await library.AutoTokenizer.from_pretrained(tokenizer),
    };
  }

  override ndims(): number {
    const length = this.#options.ndims ?? this.#loaded?.model.config.hidden_size;
    if (length === undefined) throw invalid("The model's vectors have no known length. Await init(), or give 'ndims'");
    return length;
  }

  /** The Arrow type of the numbers in a vector. */
  embeddingDataType(): Float {
    return new Float32();
  }

  /** Computes one vector for each value of the source column, in their order. */
  async computeSourceEmbeddings(data: string[]): Promise<number[][]> {
    if (this.#loaded === undefined) throw invalid('The embedding function has no model yet. Await its init()');
    const { library, model, tokenizer } = this.#loaded;
    const chosen = Object.entries(this.#options.tokenizerOptions ?? {}).map(([key, value]) => [snakeCase(key), value]);
    const inputs = tokenizer(data, { padding: true, ...Object.fromEntries(chosen) });
    const [states] = Object.values(await model(inputs));
    return library.mean_pooling(states, inputs.attention_mask).tolist();
  }
}
