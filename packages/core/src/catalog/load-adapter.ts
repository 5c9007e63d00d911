import { inContext, invalidInput, type PennonError } from '../errors.js';
import { nearestName } from '../options/known-keys.js';
import { resolveSettings } from '../options/setting.js';
import { CATALOG_SETTINGS } from '../options/settings.js';
import { importModule } from '../platform/modules.js';
import type { Adapter } from './define-adapter.js';

const SHORT_NAMES = ['dir', 'rest', 'glue', 'hive2', 'hive3'];
/** Lance Spark also takes the class of each, such as `org.lance.namespace.DirectoryNamespace`. */
const JAVA_CLASS =
  /^(?:org|com\.lancedb)\.lance\.namespace\.(?:\w+\.)?(?:Lance)?(Dir|Rest|Glue|Hive2|Hive3)(?:ectory)?Namespace$/;

/** `impl` is a short name, a module specifier, an adapter, or an adapter's module. */
export async function loadAdapter(impl: unknown): Promise<Adapter> {
  if (typeof impl === 'object' && impl !== null) return adapterIn(impl, 'The object given as impl');
  const given = resolveSettings({ impl: CATALOG_SETTINGS.impl }, { impl }).impl;
  const name = JAVA_CLASS.exec(given)?.[1].toLowerCase() ?? given;
  const specifier = SHORT_NAMES.includes(name) ? `@pennon/namespace-${name}` : name;
  let module: object | undefined;
  try {
    module = await importModule(specifier);
  } catch (error) {
    throw inContext(`The catalog adapter ${name} could not be loaded`, error, 'InvalidInput');
  }
  if (module === undefined) throw notInstalled(name, specifier);
  return adapterIn(module, `The module ${name}`);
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
