import { type Data, Field } from 'apache-arrow';
import { nullData } from '../../arrow/data.js';
import { fromValues } from '../../arrow/from-values.js';
import { toValues } from '../../arrow/to-rows.js';
import type { Snapshot } from '../../commit/snapshot.js';
import { baseOf, below, sizeOf, type TableFiles, uriOf } from '../../commit/table-files.js';
import { unsupported } from '../../errors.js';
import type { LanceField } from '../../file/schema.js';
import type { StorePath } from '../../store/object-store.js';
import { BLOB_REFERENCE } from '../user-schema.js';
import type { BlobReference } from './handle.js';
import { BLOB_KIND, sidecarPath } from './layout.js';

/** A v1 descriptor has only the first two. */
interface Descriptor {
  readonly position: bigint;
  readonly size: bigint;
  readonly kind?: number;
  readonly blob_id: number;
  readonly blob_uri: string;
}

/** Turns the descriptors in `dataFile` into references, which mean the same wherever they go. */
export async function locateBlobs(
  files: TableFiles,
  snapshot: Snapshot,
  dataFile: StorePath | undefined,
  field: LanceField,
  descriptors: Data,
): Promise<Data> {
  if (dataFile === undefined) return nullData(BLOB_REFERENCE, descriptors.length);
  const ownUri = uriOf(dataFile);
  const locate = async (descriptor: Descriptor | null): Promise<BlobReference | null> => {
    if (descriptor === null) return null;
    const { kind = BLOB_KIND.inline, position, size, blob_id: id, blob_uri: name } = descriptor;
    if (kind === BLOB_KIND.inline) return { uri: ownUri, position, size };
    if (kind === BLOB_KIND.packed || kind === BLOB_KIND.dedicated) {
      return { uri: dataFile.store.uriOf(sidecarPath(dataFile.path, id)), position, size };
    }
    if (kind !== BLOB_KIND.external)
      throw unsupported(`Column '${field.name}' has blobs of kind ${kind}, which is not supported`);
    const uri = id === 0 ? name : uriOf(below(await files.resolve(baseOf(snapshot, id).uri, id), '', name));
    // An external blob of no stated size is the whole object.
    return { uri, position, size: size > 0n ? size : BigInt(await sizeOf(await files.resolve(uri))) - position };
  };
  const references = await Promise.all(
    (toValues(descriptors, { lossless: false }) as (Descriptor | null)[]).map(locate),
  );
  return fromValues(references, new Field(field.name, BLOB_REFERENCE, true), 0);
}
