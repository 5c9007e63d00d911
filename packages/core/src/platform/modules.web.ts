import { invalidInput } from '../errors.js';

export async function importModule(name: string): Promise<object | undefined> {
  throw invalidInput(`a bundler cannot follow a name. Write import module from '${name}', and pass that in its place`);
}

export async function applicationFiles(): Promise<string[]> {
  return [];
}
