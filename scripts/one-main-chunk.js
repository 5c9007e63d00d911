import { basename, dirname, resolve } from 'node:path';

/**
 * esbuild makes a chunk for each set of entries that share code, so every module that is imported on first use would cut
 * the main entry into more pieces. Once each of them imports that entry, its code stays together.
 */
export const oneMainChunk = (main) => ({
  name: 'one-main-chunk',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) =>
      kind === 'dynamic-import' ? { path: resolve(resolveDir, path), namespace: 'on-first-use' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'on-first-use' }, ({ path }) => ({
      contents: `import ${JSON.stringify(resolve(main))}; export * from './${basename(path)}';`,
      resolveDir: dirname(path),
    }));
  },
});
