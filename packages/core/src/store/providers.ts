import { inContext, invalidInput } from '../errors.js';
import { isRecord } from '../options/value-types.js';
import { importModule } from '../platform/modules.js';
import { hdfsProvider } from './hdfs/provider.js';
import { HTTP_PROVIDERS } from './http/provider.js';
import { localProvider } from './local/provider.js';
import { memoryProvider } from './memory/provider.js';
import { isStandIn, PACKAGED_STORES } from './packaged.js';
import type { StoreProvider } from './provider.js';
import { s3Provider } from './s3/provider.js';

export const BUILT_IN_STORES: readonly StoreProvider[] = [
  localProvider,
  s3Provider,
  ...PACKAGED_STORES,
  hdfsProvider,
  memoryProvider,
  ...HTTP_PROVIDERS,
];

/** The stores of a catalog. Each of `own` is a provider, a module that has one, or the name of such a module. */
export async function loadProviders(own: readonly (string | object)[] = []): Promise<StoreProvider[]> {
  let providers = [...BUILT_IN_STORES];
  for (const given of own) {
    const provider = providerIn(typeof given === 'string' ? await importStore(given) : given);
    if (provider === undefined) {
      const subject = typeof given === 'string' ? `The module ${given}` : 'An object in stores';
      throw invalidInput(`${subject} is no store: it needs name, schemes, settings and open, or such a default export`);
    }
    const standIn = providers.filter(isStandIn).find((other) => areRivals(other, provider));
    if (standIn && (await standIn.load().catch(() => undefined)) === provider) continue;
    // A store of the user's for https://, az:// or gs:// takes the place of ours.
    const givesWay = (other: StoreProvider): boolean => HTTP_PROVIDERS.includes(other) || isStandIn(other);
    providers = providers.filter((other) => !givesWay(other) || !areRivals(other, provider));
    if (!providers.includes(provider)) providers.push(checked(provider, providers));
  }
  return providers;
}

export function providerIn(module: unknown): StoreProvider | undefined {
  return [module, (module as { default?: unknown } | undefined)?.default].find((value): value is StoreProvider => {
    const { name, schemes, settings, open } = (value ?? {}) as Partial<StoreProvider>;
    return typeof name === 'string' && Array.isArray(schemes) && isRecord(settings) && typeof open === 'function';
  });
}

async function importStore(name: string): Promise<object> {
  const module = await importModule(name).catch((error: unknown) => {
    throw inContext(`The store ${name} could not be loaded`, error, 'InvalidInput');
  });
  if (module === undefined) throw invalidInput(`The store ${name} is not installed`);
  return module;
}

function areRivals(a: StoreProvider, b: StoreProvider): boolean {
  return a.name === b.name || a.schemes.some((scheme) => b.schemes.includes(scheme));
}

function checked(provider: StoreProvider, others: readonly StoreProvider[]): StoreProvider {
  const { name, schemes, settings } = provider;
  if (schemes.length === 0 || !schemes.every((scheme) => /^[a-z][a-z\d+.-]+$/.test(scheme)))
    throw invalidInput(`The store '${name}' needs schemes of two or more characters, in lower case and without ://`);
  const rival = others.find((other) => areRivals(other, provider));
  if (rival) throw invalidInput(`The store '${name}' has the name or a scheme of the store '${rival.name}'`);
  const stray = Object.values(settings).find(({ key }) => !/^(hadoop\..+|storage\.[^*]+)$/.test(key));
  if (stray)
    throw invalidInput(`The store '${name}' has the setting '${stray.key}'. Give it a key such as storage.NAME`);
  return provider;
}
