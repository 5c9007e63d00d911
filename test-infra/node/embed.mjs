// Copied beside the installed package, which is the only place where this import resolves.
import { fileURLToPath } from 'node:url';
import { pipeline } from '@huggingface/transformers';

export async function load(model, download) {
  const cache_dir = fileURLToPath(new URL('models', import.meta.url));
  const extract = await pipeline('feature-extraction', model, {
    dtype: 'fp32',
    cache_dir,
    local_files_only: !download,
  });
  return async (texts) => {
    const { data, dims } = await extract(texts, { pooling: 'mean', normalize: true });
    return texts.map((_, row) => data.slice(row * dims[1], (row + 1) * dims[1]));
  };
}
