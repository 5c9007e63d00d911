import { readOptions } from '@pennon/core/internal';
import { LOCAL_MODEL_SETTINGS } from '../settings.js';
import type { EmbedCall, Embedder } from './embedder.js';
import { LocalModel } from './local-model.js';

/** Which model `localEmbedder` runs, and where it is kept. */
export interface LocalEmbedderOptions {
  /** A Hugging Face model with ONNX weights, such as `Xenova/all-MiniLM-L6-v2`. */
  readonly model: string;
  /** The folder in which downloaded models are kept. */
  readonly cacheDir?: string;
  /** Never downloads the model. Default: false. */
  readonly offline?: boolean;
  /** Default: `mean`. */
  readonly pooling?: 'mean' | 'cls';
}

/** An embedder whose model runs in this process. */
export interface LocalEmbedder extends Embedder {
  embed(texts: readonly string[], call?: EmbedCall): Promise<Float32Array[]>;
  /** Frees the model's memory. A later `embed` loads it again. */
  close(): Promise<void>;
}

/** Runs a model through `@huggingface/transformers`, in a process of its own, and gives vectors of length 1. */
export function localEmbedder(options: LocalEmbedderOptions): LocalEmbedder {
  const { pooling, ...settings } = readOptions(LOCAL_MODEL_SETTINGS, options, 'localEmbedder option');
  const model = new LocalModel(settings);
  return {
    async embed(texts, { signal, wholeTexts } = {}) {
      if (texts.length === 0) return [];
      const values = await model.run({ task: 'embed', texts, wholeTexts, pooling }, signal);
      const size = values.length / texts.length;
      return texts.map((_, row) => values.subarray(row * size, (row + 1) * size));
    },
    close: () => model.close(),
  };
}
