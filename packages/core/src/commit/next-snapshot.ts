import { fixDictionaries } from '../file/legacy/stored-schema.js';
import { encodeMetadata, fieldMessagesOf } from '../file/schema.js';
import { ManifestMessage } from '../generated/manifest.js';
import { flagsFor } from './feature-flags.js';
import type { Draft } from './operation.js';
import { fileVersionOf, maxFragmentIdOf, type Snapshot } from './snapshot.js';

/** Lance reads the version of any writer as a semantic one. */
const WRITER = { library: 'pennon', version: '0.1.0' };

/** What a table is before its first commit. */
export const NO_TABLE: Snapshot = {
  version: 0,
  naming: 'inverted',
  manifest: ManifestMessage.create(),
  schema: { fields: [], metadata: new Map() },
  fragments: [],
  indices: [],
  transaction: undefined,
};

export function nextSnapshot(base: Snapshot, draft: Draft, transaction: Uint8Array, transactionFile: string): Snapshot {
  const { fragments = base.fragments, schema = base.schema, indices = base.indices } = draft;
  if (draft.schema) fixDictionaries(schema);
  const version = base.version + 1;
  const now = Date.now();
  const manifest: ManifestMessage = {
    ...base.manifest,
    dataFormat: { name: 'lance', version: fileVersionOf(base) },
    ...(draft.schema && { fields: fieldMessagesOf(schema.fields), schemaMetadata: encodeMetadata(schema.metadata) }),
    ...draft.manifest,
    version,
    timestamp: { seconds: Math.floor(now / 1000), nanos: (now % 1000) * 1e6 },
    writer: WRITER,
    tag: '',
    transactionFile,
  };
  const next = { version, naming: base.naming, manifest, schema, fragments, indices, transaction };
  const maxFragmentId = Math.max(maxFragmentIdOf(base), maxFragmentIdOf(next));
  const hasDeletions = fragments.some((fragment) => fragment.deletionFile !== undefined);
  const derived = { maxFragmentId: maxFragmentId < 0 ? undefined : maxFragmentId, ...flagsFor(manifest, hasDeletions) };
  return { ...next, manifest: { ...manifest, ...derived } };
}
