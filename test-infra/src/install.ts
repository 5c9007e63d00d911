import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFile, sourceFile } from './folders.js';
import { withLock } from './lock.js';
import { runCommand } from './processes.js';

/** Pinned third-party software, fetched once into the cache. */
export interface Installable {
  readonly name: string;
  /** The files that define it. A change to one makes a new install. */
  readonly inputs: readonly string[];
  build(folder: string): Promise<void>;
}

/** A virtual environment with the packages of `python/NAME.txt`. */
export function pythonPackages(name: string): Installable {
  const requirements = sourceFile('python', `${name}.txt`);
  return {
    name,
    inputs: [requirements],
    async build(folder) {
      await runCommand('python3', ['-m', 'venv', '.'], folder);
      const args = ['install', '--quiet', '--no-compile', '--disable-pip-version-check', '-r', requirements];
      await runCommand(join(folder, 'bin', 'pip'), args, folder);
    },
  };
}

/** The jars of `java/NAME/pom.xml` in `lib`, and the named classes of `java/` in `classes`. */
export function javaLibraries(name: string, classes: readonly string[]): Installable {
  const pom = sourceFile('java', name, 'pom.xml');
  const sources = classes.map((className) => sourceFile('java', `${className}.java`));
  return {
    name,
    inputs: [pom, ...sources],
    async build(folder) {
      copyFileSync(pom, join(folder, 'pom.xml'));
      const goal = ['dependency:copy-dependencies', '-DincludeScope=runtime', '-DoutputDirectory=lib'];
      await runCommand('mvn', ['-B', '-q', '-s', sourceFile('java', 'settings.xml'), ...goal], folder);
      await runCommand('javac', ['-proc:none', '-cp', 'lib/*', '-d', 'classes', ...sources], folder);
    },
  };
}

/** Gives the folder of the install, making it first if need be. */
export async function install(software: Installable): Promise<string> {
  const hash = createHash('sha256');
  for (const input of software.inputs) hash.update(readFileSync(input));
  const id = `${software.name}-${hash.digest('hex').slice(0, 8)}`;
  const folder = cacheFile('installs', id);
  const marker = join(folder, '.installed');
  if (existsSync(marker)) return folder;
  await withLock(`install-${id}`, async () => {
    if (existsSync(marker)) return;
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await software.build(folder);
    writeFileSync(marker, '');
  });
  return folder;
}
