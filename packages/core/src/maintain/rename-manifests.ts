import { manifestPath } from '../commit/manifest-directory.js';
import type { Naming } from '../commit/snapshot.js';
import { invalidInput, unsupported } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import type { TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { versionToChange } from '../write/transact.js';

/** Every version has its new name before any loses its old one, so a call that fails loses nothing and can be repeated. */
export async function renameManifests(context: TableContext, naming: Naming, options: Abortable): Promise<void> {
  refuseUnknownKeys(options, ['signal'], 'renameManifests option');
  if (naming !== 'inverted' && naming !== 'plain')
    throw invalidInput(`Manifests are named 'inverted' or 'plain', not '${naming}'`);
  const { files, manifests, name } = context.log;
  if (context.location.manifests !== undefined)
    throw unsupported(`The versions of '${name}' are kept by its catalog, which chooses their names`);
  await versionToChange(context, options.signal);
  const { store, path: root } = files.root;
  const all = await manifests.list(options);
  const renamed = new Set(all.filter((each) => each.naming === naming).map(({ version }) => version));
  const old = all.filter((each) => each.naming !== naming);
  try {
    // Newest first, since a reader takes the first inverted name for the newest version.
    for (const each of old.toReversed().filter(({ version }) => !renamed.has(version))) {
      await files.work.yielder(options.signal).step();
      const { bytes } = await store.get(manifestPath(root, each), options);
      await store.put(manifestPath(root, { version: each.version, naming }), bytes, { ...options, ifAbsent: true });
    }
    await manifests.remove(old);
  } finally {
    manifests.forget?.();
  }
}
