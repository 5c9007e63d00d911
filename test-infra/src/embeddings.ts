import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sourceFile } from './folders.js';
import { type Installable, install } from './install.js';
import { runCommand } from './processes.js';

const MODEL = 'Xenova/all-MiniLM-L6-v2';
const TEXTS_AT_ONCE = 32;
const [MANIFEST, SCRIPT] = [sourceFile('node', 'transformers.json'), sourceFile('node', 'embed.mjs')];

/** `@huggingface/transformers`, which is too large for the workspace, with one small model. */
export const EMBEDDINGS: Installable = {
  name: 'embeddings',
  inputs: [MANIFEST, SCRIPT],
  async build(folder) {
    copyFileSync(MANIFEST, join(folder, 'package.json'));
    copyFileSync(SCRIPT, join(folder, 'embed.mjs'));
    // The install script of onnxruntime-node only fetches GPU libraries.
    await runCommand('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
    const download = `import('./embed.mjs').then(({ load }) => load('${MODEL}', true))`;
    await runCommand(process.execPath, ['-e', download], folder);
  },
};

export interface EmbeddingModel {
  readonly model: string;
  /** Its `node_modules` holds `@huggingface/transformers`. */
  readonly folder: string;
  /** Holds the model's files, as that package caches them. */
  readonly cacheDir: string;
}

export async function embeddingModel(): Promise<EmbeddingModel> {
  const folder = await install(EMBEDDINGS);
  return { model: MODEL, folder, cacheDir: join(folder, 'models') };
}

/** Real sentence embeddings: 384 floats of length 1 for each text. */
export async function embedTexts(texts: readonly string[]): Promise<Float32Array[]> {
  const { folder } = await embeddingModel();
  const { load } = await import(pathToFileURL(join(folder, 'embed.mjs')).href);
  const embed: (texts: readonly string[]) => Promise<Float32Array[]> = await load(MODEL, false);
  const vectors: Float32Array[] = [];
  for (let at = 0; at < texts.length; at += TEXTS_AT_ONCE) {
    vectors.push(...(await embed(texts.slice(at, at + TEXTS_AT_ONCE))));
  }
  return vectors;
}
