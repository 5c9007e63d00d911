import type { Reranker, RerankInput } from '@pennon/core';
import { readOptions } from '@pennon/core/internal';
import { LOCAL_MODEL_SETTINGS } from '../settings.js';
import type { LocalEmbedderOptions } from './local.js';
import { LocalModel } from './local-model.js';

/** Which model `localReranker` runs, and where it is kept. */
export interface LocalRerankerOptions extends Pick<LocalEmbedderOptions, 'cacheDir' | 'offline'> {
  /** A Hugging Face cross-encoder with ONNX weights, or the folder of one. */
  readonly model: string;
}

export interface LocalReranker extends Reranker {
  rerank(input: Pick<RerankInput, 'query' | 'texts' | 'signal'>): Promise<Float32Array>;
  /** Frees the model's memory. A later `rerank` loads it again. */
  close(): Promise<void>;
}

/** Bounds the model's memory, and how long an abort or another caller waits. */
const TEXTS_AT_ONCE = 16;

/** Scores each candidate of a search beside its query, with a cross-encoder that runs as `localEmbedder`'s model does. */
export function localReranker(options: LocalRerankerOptions): LocalReranker {
  const { pooling: _, ...settings } = LOCAL_MODEL_SETTINGS;
  const model = new LocalModel(readOptions(settings, options, 'localReranker option'));
  return {
    async rerank({ query, texts, signal }) {
      const scores = new Float32Array(texts.length);
      // Each text is padded to the longest that is scored with it.
      const order = [...texts.keys()].sort((a, b) => texts[a].length - texts[b].length);
      for (let start = 0; start < order.length; start += TEXTS_AT_ONCE) {
        const rows = order.slice(start, start + TEXTS_AT_ONCE);
        const values = await model.run({ task: 'rerank', query, texts: rows.map((row) => texts[row]) }, signal);
        for (const [at, row] of rows.entries()) scores[row] = values[at];
      }
      return scores;
    },
    close: () => model.close(),
  };
}
