import { realpath } from 'node:fs/promises';
import { isAbsolute, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../errors.js';

/** As Node, Bun and Deno word it. */
const NOT_FOUND =
  /(?:(?:Cannot|Could not) find (?:package|module)|Module not found|Import|Relative import path) ['"]([^'"]+)['"]/;

/** Loads a package or a file that a setting names. Gives nothing for a package that is not installed. */
export async function importModule(name: string): Promise<object | undefined> {
  const specifier = isAbsolute(name) || /^\.\.?[/\\]/.test(name) ? pathToFileURL(resolve(name)).href : name;
  const module = (await importIfThere(specifier)) ?? (await importFromApplication(specifier));
  return module ?? ('Deno' in globalThis ? importByImportMap(specifier) : undefined);
}

/** Finds the module wherever packages are hoisted, and goes through the loader hooks that the application runs under. */
async function importIfThere(specifier: string, wanted = specifier): Promise<object | undefined> {
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
  } catch (error) {
    // A module that is there but lacks a dependency fails with the same code, under that dependency's name.
    const missing = NOT_FOUND.exec(messageOf(error))?.[1];
    if (missing !== undefined && `${wanted}/`.startsWith(`${missing}/`)) return undefined;
    throw error;
  }
}

/** Deno may have no node_modules. It shows the application's imports only to a module that is in no package. */
async function importByImportMap(specifier: string): Promise<object | undefined> {
  const source = `export * as module from ${JSON.stringify(specifier)};`;
  const found = await importIfThere(`data:text/javascript,${encodeURIComponent(source)}`, specifier);
  return (found as { module: object } | undefined)?.module;
}

/** In a strict layout, such as pnpm's, only the application that depends on a package can see it. */
async function importFromApplication(specifier: string): Promise<object | undefined> {
  const { resolve: resolveModule } = await import('import-meta-resolve');
  for (const importer of await applicationFiles()) {
    let url: string;
    try {
      url = resolveModule(specifier, pathToFileURL(importer).href);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND') continue;
      throw error;
    }
    return import(/* webpackIgnore: true */ /* @vite-ignore */ url);
  }
  return undefined;
}

/** The entry script, then the working directory, which serves when a tool such as a test runner is the script. */
export async function applicationFiles(): Promise<string[]> {
  const script = process.argv.at(1);
  const entry = script === undefined ? [] : [await realpath(script).catch(() => resolve(script))];
  return [...entry, resolve('package.json')];
}
