import { EMBEDDINGS } from './embeddings.js';
import { type Installable, install, pythonPackages } from './install.js';
import { KERBEROS } from './kerberos.js';
import { PYTHON_ENVIRONMENTS } from './python.js';
import { addressOf, RECIPES, type ServiceName, variableOf } from './recipes.js';
import { RERANKER } from './reranker.js';
import { RUNTIMES } from './runtimes.js';
import { findShared, startShared, stopShared } from './shared.js';

const SERVICES = Object.keys(RECIPES) as ServiceName[];
const USAGE = `Usage: pnpm services install|start|stop|status [NAME]...

Services: ${SERVICES.join(', ')}. With no name, all of them.
install also takes the Python environments: ${PYTHON_ENVIRONMENTS.join(', ')}; embeddings and reranker, local models; runtimes, which are Bun, Deno and workerd; and kerberos, a Node addon.`;

const ACTIONS = new Map<string, (name: ServiceName) => Promise<unknown>>([
  ['start', (name) => startShared(name)],
  ['stop', stopShared],
  ['status', async () => {}],
]);

function isService(name: string): name is ServiceName {
  return Object.hasOwn(RECIPES, name);
}

function choose<T extends string>(names: readonly string[], known: readonly T[]): readonly T[] {
  const unknown = names.find((name) => !known.includes(name as T));
  if (unknown !== undefined) throw new Error(`Unknown name '${unknown}'.\n${USAGE}`);
  return names.length > 0 ? (names as T[]) : known;
}

function softwareOf(name: string): Installable {
  if (name === EMBEDDINGS.name) return EMBEDDINGS;
  if (name === RERANKER.name) return RERANKER;
  if (name === RUNTIMES.name) return RUNTIMES;
  if (name === KERBEROS.name) return KERBEROS;
  return isService(name) ? RECIPES[name].software : pythonPackages(name);
}

function statusOf(name: ServiceName): string {
  const shared = findShared(name);
  const state = shared
    ? `${variableOf(name)}=${addressOf(name, shared.port)}  ${shared.folder}/service.log`
    : 'stopped';
  return `${name.padEnd(11)} ${state}`;
}

async function main([command, ...names]: string[]): Promise<void> {
  if (command === 'install') {
    for (const name of choose(names, [
      ...PYTHON_ENVIRONMENTS,
      EMBEDDINGS.name,
      RERANKER.name,
      KERBEROS.name,
      RUNTIMES.name,
      ...SERVICES,
    ])) {
      console.log(`${name.padEnd(15)} ${await install(softwareOf(name))}`);
    }
    return;
  }
  const action = ACTIONS.get(command);
  if (!action) throw new Error(USAGE);
  for (const name of choose(names, SERVICES)) {
    await action(name);
    console.log(statusOf(name));
  }
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
