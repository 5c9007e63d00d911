export { OpenAIEmbeddingFunction, type OpenAIOptions } from './embeddings/openai.js';
