// An esbuild plugin. A package that ships another's code must ship its licence too, so this copies those to dist/third-party.
// With "license" in any file's path, pnpm would leave the project's own LICENSE out of the tarball.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function copyLicenseOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'));
  mkdirSync('dist/third-party', { recursive: true });
  writeFileSync(
    join('dist/third-party', `${name.replace('/', '+')}.txt`),
    [`This package includes code of ${name} ${version}, under ${license}.\n`, ...texts].join('\n'),
  );
}

export const inlinedLicenses = {
  name: 'inlined-licenses',
  setup(bundler) {
    bundler.initialOptions.metafile = true;
    bundler.onEnd(({ metafile }) => {
      const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.entries(output.inputs));
      const folders = inputs.flatMap(([path, { bytesInOutput }]) => (bytesInOutput && PACKAGE_FOLDER.exec(path)) || []);
      for (const folder of new Set(folders)) copyLicenseOf(folder);
    });
  },
};
