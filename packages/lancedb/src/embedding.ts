import { OpenAIEmbeddingFunction } from './embeddings/openai.js';
import { addBuiltIn } from './embeddings/registry.js';
import { TransformersEmbeddingFunction } from './embeddings/transformers.js';

export {
  EmbeddingFunction,
  type EmbeddingFunctionConstructor,
  type FieldOptions,
  type FunctionOptions,
  LanceSchema,
  TextEmbeddingFunction,
} from './embeddings/function.js';
export {
  type CreateReturnType,
  type EmbeddingFunctionConfig,
  type EmbeddingFunctionCreate,
  EmbeddingFunctionRegistry,
  type EmbeddingMetadataEntry,
  getRegistry,
  parseEmbeddingMetadata,
  type ResolvedEmbeddingFunctionConfig,
  register,
} from './embeddings/registry.js';

addBuiltIn('openai', OpenAIEmbeddingFunction);
addBuiltIn('huggingface', TransformersEmbeddingFunction);
