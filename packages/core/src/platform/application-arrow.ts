// Finds the apache-arrow that the application itself imports, which may be another copy than Pennon's.
import { realpathSync } from 'node:fs';
import * as modules from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Node loads a package's two builds as two sets of classes. */
export interface ArrowBuilds {
  /** Only once the application has required it: loading it here would hold up the event loop. */
  commonJs(): object | undefined;
  esModule(): Promise<object | undefined>;
}

/** The copies that the entry script and the working directory see, as far as `isWanted` takes their versions. */
export function applicationArrows(isWanted: (version: string) => boolean): ArrowBuilds[] {
  const found = new Map<string, ArrowBuilds>();
  for (const importer of [process.argv[1], 'package.json']) {
    try {
      const load = modules.createRequire(realPathOf(importer));
      const file = load.resolve('apache-arrow');
      if (!isWanted(load(join(dirname(file), 'package.json')).version)) continue;
      found.set(file, { commonJs: () => load.cache[file]?.exports, esModule: () => importTwinOf(file) });
    } catch {
      // It has no apache-arrow of its own, or is a bundle.
    }
  }
  return [...found.values()];
}

function realPathOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return resolve(file);
  }
}

async function importTwinOf(file: string): Promise<object | undefined> {
  const url = pathToFileURL(file.replace(/\.js$/, '.mjs')).href;
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ url);
  } catch {
    // Jest loads no ES modules, and then the application has not loaded this one either.
    return undefined;
  }
}
