export { TransformersEmbeddingFunction, type XenovaTransformerOptions } from './embeddings/transformers.js';
