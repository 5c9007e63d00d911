// What goes to the task that decodes Parquet pages, and what comes back. It is all plain data.
import type { CompressionCodec, ParquetType } from 'hyparquet';

/** A struct or a list on the way to a leaf, or the leaf itself. */
export interface Layer {
  readonly isList: boolean;
  readonly isNullable: boolean;
  /** The definition level from which it is not null. */
  readonly level: number;
}

export interface Leaf {
  /** The outermost first. */
  readonly layers: readonly Layer[];
  readonly physical: ParquetType;
  /** The bytes of one physical value, as assembly/parquet-encodings.ts gives it. */
  readonly width: number;
  /** How those become Arrow's, of `outputWidth` bytes. */
  readonly conversion: 'none' | 'null' | 'bits' | 'text' | 'binary' | 'resize' | 'bigEndian' | 'int96';
  readonly outputWidth: number;
  readonly nanosPerUnit?: number;
}

/** Pages that follow one another in a column chunk. It stands for the rows that start in them. */
export interface Run {
  readonly leaf: Leaf;
  readonly codec: CompressionCodec;
  readonly pages: Uint8Array;
  /** The chunk's dictionary page, where that is not among them. */
  readonly dictionary?: Uint8Array;
  /** How many values and nulls its own pages hold, and one page after them, in which the last row may end. */
  readonly entries: number;
  readonly spareEntries: number;
  readonly startsChunk: boolean;
  readonly endsChunk: boolean;
}

export interface DecodedLayer {
  readonly length: number;
  readonly validity?: Uint8Array;
  /** Of a list, or of byte arrays. */
  readonly offsets?: Int32Array;
}

/** Arrow's buffers for one leaf and the layers above it. */
export interface Decoded {
  readonly layers: readonly DecodedLayer[];
  readonly bytes: Uint8Array;
}
