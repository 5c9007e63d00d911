// A message is a prefix, a head and a body. The head is V8's serialization of all but the typed arrays. Their bytes
// make up the body, so that the sender copies none of them and the receiver gets views of one buffer.
import { Deserializer, Serializer } from 'node:v8';

export const PREFIX_BYTES = 24;
/** So many bytes follow the last array of a body, which lets a short string be read as whole words. */
export const SLACK = 16;

const VIEWS = [Uint8Array, Int32Array, Uint32Array] as const;
const PADDINGS = Array.from({ length: 8 }, (_, length) => new Uint8Array(length));

export interface Frame {
  readonly head: Uint8Array;
  /** Views of the message's own memory. */
  readonly body: readonly Uint8Array[];
  readonly bodyBytes: number;
}

export interface Prefix {
  readonly headBytes: number;
  readonly bodyBytes: number;
  /** Where on the shelf the body lies. -1 if it follows the head. */
  readonly shelfOffset: number;
}

class FrameSerializer extends Serializer {
  readonly body: Uint8Array[] = [];
  bodyBytes = 0;
  declare _setTreatArrayBufferViewsAsHostObjects: (flag: boolean) => void;

  _writeHostObject(view: Uint8Array | Int32Array | Uint32Array): void {
    const padding = -view.byteLength & 7;
    this.writeUint32(VIEWS.findIndex((kind) => view instanceof kind));
    this.writeDouble(this.bodyBytes);
    this.writeUint32(view.length);
    if (view.length > 0)
      this.body.push(view instanceof Uint8Array ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    if (padding > 0) this.body.push(PADDINGS[padding]);
    this.bodyBytes += view.byteLength + padding;
  }
}

class FrameDeserializer extends Deserializer {
  readonly #body: ArrayBuffer;

  constructor(head: Uint8Array, body: ArrayBuffer) {
    super(head);
    this.#body = body;
  }

  _readHostObject(): ArrayBufferView {
    return new VIEWS[this.readUint32()](this.#body, this.readDouble(), this.readUint32());
  }
}

export function toFrame(message: unknown): Frame {
  const serializer = new FrameSerializer();
  serializer._setTreatArrayBufferViewsAsHostObjects(true);
  serializer.writeHeader();
  serializer.writeValue(message);
  const { body, bodyBytes } = serializer;
  return { head: serializer.releaseBuffer(), body, bodyBytes };
}

export function fromFrame(head: Uint8Array, body: ArrayBuffer): unknown {
  const deserializer = new FrameDeserializer(head, body);
  deserializer.readHeader();
  return deserializer.readValue();
}

/** What goes down the pipe. */
export function piecesOf({ head, body, bodyBytes }: Frame, shelfOffset = -1): Uint8Array[] {
  const prefix = new Uint8Array(Float64Array.of(head.length, bodyBytes, shelfOffset).buffer);
  return shelfOffset < 0 ? [prefix, head, ...body] : [prefix, head];
}

/** `bytes` has a buffer of its own. */
export function readPrefix(bytes: Uint8Array): Prefix {
  const [headBytes, bodyBytes, shelfOffset] = new Float64Array(bytes.buffer);
  return { headBytes, bodyBytes, shelfOffset };
}

/** Joins a stream's chunks into messages. Each chunk is copied as it comes, so a large message makes no long pause. */
export class FrameReader {
  readonly #onMessage: (message: unknown) => void;
  /** The prefix, the head and the body, as far as they have come. */
  #parts: Uint8Array<ArrayBuffer>[] = [new Uint8Array(PREFIX_BYTES)];
  #missing = PREFIX_BYTES;
  #filled = 0;

  constructor(onMessage: (message: unknown) => void) {
    this.#onMessage = onMessage;
  }

  readonly push = (chunk: Uint8Array): void => {
    for (let at = 0; at < chunk.length; ) {
      const count = Math.min(this.#missing, chunk.length - at);
      this.#parts[this.#parts.length - 1].set(chunk.subarray(at, at + count), this.#filled);
      at += count;
      this.#filled += count;
      this.#missing -= count;
      while (this.#missing === 0) this.#advance();
    }
  };

  #advance(): void {
    const [prefix, head, body] = this.#parts;
    const { headBytes, bodyBytes } = readPrefix(prefix);
    this.#filled = 0;
    if (body !== undefined) {
      this.#parts = [prefix];
      this.#missing = PREFIX_BYTES;
      this.#onMessage(fromFrame(head, body.buffer));
    } else {
      this.#missing = head === undefined ? headBytes : bodyBytes;
      this.#parts.push(new Uint8Array(this.#missing + SLACK));
    }
  }
}
