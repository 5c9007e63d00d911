import { PennonError } from '@pennon/core';

/** For the packages of models, which an application installs only if it uses them. */
export async function importOptional<Module>(name: string): Promise<Module> {
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
  } catch (cause) {
    throw new PennonError('Unsupported', `This embedding function needs a package: npm install ${name}`, { cause });
  }
}
