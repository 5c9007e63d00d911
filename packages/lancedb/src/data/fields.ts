import { Field, LargeBinary, Utf8 } from 'apache-arrow';
import { requireCount } from '../common/errors.js';

const BLOB_KEY = 'lance-encoding:blob';

/** The thresholds are sizes in bytes, above which a blob leaves the data file, gets a file of its own, or a pack is closed. */
export interface BlobOptions {
  /** Whether a row may have no blob. Default: true. */
  nullable?: boolean;
  /** The size in bytes up to which Lance keeps a blob in the data file. It is stored in the field's metadata. */
  inlineSizeThreshold?: number;
  /** The size in bytes from which Lance gives a blob a file of its own. It is stored in the field's metadata. */
  dedicatedSizeThreshold?: number;
  /** The size in bytes at which Lance begins a new file of packed blobs. It is stored in the field's metadata. */
  packFileSizeThreshold?: number;
}

/** A column of large binary values, which queries leave in storage. `Table.fetchBlobs` reads them. */
export function blob(name: string, options: BlobOptions = {}): Field {
  const metadata = new Map([[BLOB_KEY, 'true']]);
  const keys = {
    inlineSizeThreshold: 'inline',
    dedicatedSizeThreshold: 'dedicated',
    packFileSizeThreshold: 'pack-file',
  };
  for (const [option, key] of Object.entries(keys)) {
    const size = options[option as keyof typeof keys];
    if (size !== undefined) metadata.set(`${BLOB_KEY}-${key}-size-threshold`, String(requireCount(option, size)));
  }
  return new Field(name, new LargeBinary(), options.nullable ?? true, metadata);
}

/** Whether the field is a column of blobs. */
export function isBlobField(field: Field): boolean {
  return field.metadata?.get(BLOB_KEY) === 'true';
}

/** A column that takes and gives JSON text, and that the `json_` functions of filters can look into. */
export function makeJsonField(name: string, nullable = true): Field {
  return new Field(name, new Utf8(), nullable, new Map([['ARROW:extension:name', 'arrow.json']]));
}
