import { rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { EMBEDDINGS, type EmbeddingModel, embeddingModel } from './embeddings.js';
import { sourceFile } from './folders.js';
import { type Installable, install, pythonPackages } from './install.js';
import { runCommand } from './processes.js';

const MODEL = 'cross-encoder/ms-marco-MiniLM-L6-v2';
const PYTHON = pythonPackages('reranker');
const SCRIPT = sourceFile('python', 'cross_encoder.py');

/** A real cross-encoder. Not every mirror of it has ONNX weights, so they are made from its safetensors. */
export const RERANKER: Installable = {
  name: 'reranker',
  inputs: [...PYTHON.inputs, SCRIPT, ...EMBEDDINGS.inputs],
  async build(folder) {
    await PYTHON.build(folder);
    await runCommand(join(folder, 'bin', 'python'), [SCRIPT, MODEL, 'models'], folder);
    rmSync(join(folder, 'lib'), { recursive: true });
    const { model, cacheDir } = await embeddingModel();
    symlinkSync(join(cacheDir, dirname(model)), join(folder, 'models', dirname(model)));
  },
};

/** Its `cacheDir` holds the embedding model too. */
export async function rerankingModel(): Promise<EmbeddingModel> {
  const { folder } = await embeddingModel();
  return { model: MODEL, folder, cacheDir: join(await install(RERANKER), 'models') };
}
