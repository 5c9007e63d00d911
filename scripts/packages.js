import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The packages that are published. */
export const PACKAGES = readdirSync(join(ROOT, 'packages'))
  .map((name) => ({ name, folder: join(ROOT, 'packages', name) }))
  .filter(({ folder }) => existsSync(join(folder, 'package.json')))
  .map((each) => ({ ...each, manifest: JSON.parse(readFileSync(join(each.folder, 'package.json'), 'utf8')) }))
  .filter(({ manifest }) => !manifest.private);

/** Shared between Pennon's own packages, and no promise to anyone else. */
const INTERNAL = /\/(internal|engine)(\/|$)|^@pennon\/hive-metastore$/;

/** What a program may import, each with its package, its declarations and its code. */
export const ENTRY_POINTS = PACKAGES.flatMap(({ folder, manifest }) =>
  Object.entries(manifest.exports ?? {}).map(([path, { types, default: code }]) => ({
    specifier: manifest.name + path.slice(1),
    folder,
    types: types?.default ?? types,
    code,
  })),
).filter(({ specifier, types }) => types !== undefined && !INTERNAL.test(specifier));

/** The name of an entry point's files in api/ and in the reference: `core.store` for `@pennon/core/store`. */
export const fileNameOf = (specifier) => specifier.replace('@pennon/', '').replaceAll('/', '.');

/** As `pnpm pack` names it. */
export const tarballName = ({ name, manifest }) => `pennon-${name}-${manifest.version}.tgz`;

/** The packages with these full names, and those of Pennon that they depend on. */
export function withTheirNeeds(names) {
  const wanted = new Set(names);
  for (const name of wanted) {
    const dependencies = PACKAGES.find(({ manifest }) => manifest.name === name)?.manifest.dependencies;
    for (const dependency of Object.keys(dependencies ?? {})) wanted.add(dependency);
  }
  return PACKAGES.filter(({ manifest }) => wanted.has(manifest.name));
}
