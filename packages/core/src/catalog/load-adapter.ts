import { realpath } from 'node:fs/promises';
import { isAbsolute, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inContext, invalidInput, messageOf, type PennonError } from '../errors.js';
import { nearestName } from '../options/known-keys.js';
import { resolveSettings } from '../options/setting.js';
import { CATALOG_SETTINGS } from '../options/settings.js';
import type { Adapter } from './define-adapter.js';

const SHORT_NAMES = ['dir', 'rest', 'glue', 'hive2', 'hive3'];

/** `impl` is a short name, a module specifier, an adapter, or an adapter's module. */
export async function loadAdapter(impl: unknown): Promise<Adapter> {
  if (typeof impl === 'object' && impl !== null) return adapterIn(impl, 'The object given as impl');
  const name = resolveSettings({ impl: CATALOG_SETTINGS.impl }, { impl }).impl;
  const specifier = specifierOf(name);
  let module: object | undefined;
  try {
    module = (await importBesideCore(specifier)) ?? (await importFromApplication(specifier));
  } catch (error) {
    throw inContext(`The catalog adapter ${name} could not be loaded`, error, 'InvalidInput');
  }
  if (module === undefined) throw notInstalled(name, specifier);
  return adapterIn(module, `The module ${name}`);
}

function specifierOf(name: string): string {
  if (SHORT_NAMES.includes(name)) return `@pennon/namespace-${name}`;
  return isAbsolute(name) || /^\.\.?[/\\]/.test(name) ? pathToFileURL(resolve(name)).href : name;
}

/** Finds the adapter wherever packages are hoisted, and goes through the loader hooks that the application runs under. */
async function importBesideCore(specifier: string): Promise<object | undefined> {
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
  } catch (error) {
    // An adapter that is there but lacks a dependency fails with the same code, under that dependency's name.
    const missing = /Cannot find (?:package|module) '([^']+)'/.exec(messageOf(error))?.[1];
    if (missing !== undefined && `${specifier}/`.startsWith(`${missing}/`)) return undefined;
    throw error;
  }
}

/** In a strict layout, such as pnpm's, only the application that depends on an adapter can see it. */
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
async function applicationFiles(): Promise<string[]> {
  const script = process.argv.at(1);
  const entry = script === undefined ? [] : [await realpath(script).catch(() => resolve(script))];
  return [...entry, resolve('package.json')];
}

function notInstalled(name: string, specifier: string): PennonError {
  // Telling someone to install their typo would send them to a stranger's package.
  const meant = name === specifier ? nearestName(name, SHORT_NAMES) : undefined;
  if (meant !== undefined) return invalidInput(`Unknown impl '${name}'. Did you mean '${meant}'?`);
  const packageName = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const others = name === specifier ? `. Pennon's own are ${SHORT_NAMES.join(', ')}` : '';
  return invalidInput(
    `The catalog adapter ${name} is not installed${others}. To install it: npm install ${packageName}`,
  );
}

function adapterIn(module: object, subject: string): Adapter {
  const adapter = [module, 'default' in module ? module.default : undefined].find(isAdapter);
  if (adapter !== undefined) return adapter;
  throw invalidInput(`${subject} is no catalog adapter: it needs name, settings and connect, or such a default export`);
}

function isAdapter(value: unknown): value is Adapter {
  const { name, settings, connect } = (value ?? {}) as Partial<Adapter>;
  return typeof name === 'string' && typeof settings === 'object' && settings !== null && typeof connect === 'function';
}
