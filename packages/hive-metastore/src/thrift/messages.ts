import { type ExceptionKind, Refusal } from '../refusal.js';
import { type Codec, type Fields, hasOtherFields, i32, type Struct, struct, text } from './codecs.js';
import { checkedSize, garbled, Tag, ValueScanner } from './scanner.js';
import { WireReader, WireWriter } from './wire.js';

const CALL = 1;
const REPLY = 2;
const EXCEPTION = 3;
const VERSION_1 = 0x8001;
const UNKNOWN_METHOD = 1;

const declaredException = struct({ message: [1, text] });
const applicationException = struct({ message: [1, text], type: [2, i32] });

export interface Method<Args, Result> {
  readonly name: string;
  /** A change is never sent twice. */
  readonly changes: boolean;
  encode(args: Args, sequence: number): Buffer;
  /** Throws a `Refusal` for an exception of the server's. */
  decode(reply: Buffer, sequence: number): Result;
}

interface Signature<Args, Result> {
  readonly args: Args;
  readonly returns?: Codec<Result>;
  /** In the order of their field numbers, from 1. */
  readonly throws: readonly ExceptionKind[];
  readonly changes?: true;
}

export function method<const Args extends Fields, Result = void>(
  name: string,
  { args, returns, throws, changes }: Signature<Args, Result>,
): Method<Struct<Args>, Result> {
  const request = struct(args);
  const outcomes: Codec<Readonly<Record<string, unknown>>> = struct({
    ...(returns && { result: [0, returns] as const }),
    ...Object.fromEntries(throws.map((kind, index) => [kind, [index + 1, declaredException] as const])),
  });
  return {
    name,
    changes: changes ?? false,
    encode(values, sequence) {
      const writer = new WireWriter();
      writer.protocol.writeMessageBegin(name, CALL, sequence);
      request.write(writer, values);
      return writer.finish();
    },
    decode(reply, sequence) {
      const outcome = outcomes.read(openReply(reply, name, sequence));
      const kind = throws.find((candidate) => candidate in outcome);
      if (kind !== undefined) throw new Refusal(name, kind, (outcome[kind] as { message?: string }).message);
      if (hasOtherFields(outcome)) throw new Refusal(name, 'Other', 'an exception that this client does not know');
      if (returns && !('result' in outcome)) throw garbled('it has no result');
      return outcome.result as Result;
    },
  };
}

/** Gives a function that tells the length of the message that its bytes begin with, once they hold all of it. */
export function messageMeasure(): (bytes: Buffer) => number | undefined {
  let body: ValueScanner | undefined;
  return (bytes) => {
    if (body === undefined) {
      if (bytes.length >= 2 && bytes.readUInt16BE(0) !== VERSION_1) throw garbled("it is not Thrift's binary protocol");
      if (bytes.length < 8) return undefined;
      // The version and type, the method's name, and the sequence number.
      body = new ValueScanner(Tag.struct, 8 + checkedSize(bytes.readInt32BE(4)) + 4);
    }
    return body.scan(bytes);
  };
}

function openReply(reply: Buffer, name: string, sequence: number): WireReader {
  if (messageMeasure()(reply) !== reply.length) throw garbled('it is not one whole message');
  const reader = new WireReader(reply);
  const { fname, mtype, rseqid } = reader.protocol.readMessageBegin();
  if (fname !== name || rseqid !== sequence) throw garbled('it belongs to another call');
  if (mtype === REPLY) return reader;
  if (mtype !== EXCEPTION) throw garbled(`it is a message of type ${mtype}`);
  const { message, type } = applicationException.read(reader);
  throw new Refusal(name, type === UNKNOWN_METHOD ? 'UnknownMethod' : 'Other', message);
}
