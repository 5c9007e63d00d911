// Finds the apache-arrow that the application itself imports, which may be another copy than Pennon's.
import { readFileSync, realpathSync } from 'node:fs';
import * as modules from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Node loads a package's two builds as two sets of classes. */
export interface ArrowBuilds {
  /** Only once the application has required it: loading it here would hold up the event loop. */
  commonJs(): object | undefined;
  /** `file` is one of the package's, such as `schema.mjs`. */
  esModule(file: string): Promise<object | undefined>;
}

/** The copies that the entry script and the working directory see. */
export function applicationArrows(): ArrowBuilds[] {
  const found = new Map<string, ArrowBuilds>();
  const inProject = ['apache-arrow', ...aliases()].map((name) => ['package.json', name]);
  for (const [importer, name] of [[process.argv[1], 'apache-arrow'], ...inProject]) {
    try {
      const load = modules.createRequire(realPathOf(importer));
      const file = load.resolve(name);
      found.set(file, {
        commonJs: () => load.cache[file]?.exports,
        esModule: (part) => importFile(join(dirname(file), part)),
      });
    } catch {
      // It has no apache-arrow of its own, or is a bundle.
    }
  }
  return [...found.values()];
}

/** The other names under which the project in the working directory has installed it. */
function aliases(): string[] {
  try {
    const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
    const all: Record<string, string> = { ...dependencies, ...devDependencies };
    return Object.keys(all).filter((name) => all[name].startsWith('npm:apache-arrow@'));
  } catch {
    return [];
  }
}

function realPathOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return resolve(file);
  }
}

async function importFile(file: string): Promise<object | undefined> {
  const url = pathToFileURL(file).href;
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ url);
  } catch {
    // Jest loads no ES modules, and then the application has not loaded this one either.
    return undefined;
  }
}
