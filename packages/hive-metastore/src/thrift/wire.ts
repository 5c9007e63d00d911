import thrift, { type TBinaryProtocol, type TTransport } from 'thrift';
import { garbled, ValueScanner } from './scanner.js';

/** Thrift's binary protocol, into memory. */
export class WireWriter {
  readonly protocol: TBinaryProtocol = protocolOver(this);
  private readonly parts: Buffer[] = [];

  write(bytes: Buffer): void {
    this.parts.push(bytes);
  }

  setCurrSeqId(): void {}

  finish(): Buffer {
    return Buffer.concat(this.parts);
  }
}

/** Thrift's binary protocol, from a whole message that a `ValueScanner` has passed. */
export class WireReader {
  readonly protocol: TBinaryProtocol = protocolOver(this);
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  readByte(): number {
    return this.bytes.readInt8(this.take(1));
  }

  readI16(): number {
    return this.bytes.readInt16BE(this.take(2));
  }

  readI32(): number {
    return this.bytes.readInt32BE(this.take(4));
  }

  readString(length: number): string {
    return this.bytes.toString('utf8', this.take(length), this.at);
  }

  /** The next value as it was sent. */
  readRaw(tag: number): Buffer {
    const end = new ValueScanner(tag, this.at).scan(this.bytes);
    if (end === undefined) throw garbled('it ends early');
    return this.bytes.subarray(this.take(end - this.at), end);
  }

  private take(length: number): number {
    this.at += length;
    return this.at - length;
  }
}

/** The library's own transports parse a reply anew as each piece arrives, and trust every length in it. */
function protocolOver(transport: WireReader | WireWriter): TBinaryProtocol {
  return new thrift.TBinaryProtocol(transport as unknown as TTransport);
}
