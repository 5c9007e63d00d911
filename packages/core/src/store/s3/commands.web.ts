// The requests of S3's REST API, with the inputs and outputs of the SDK's commands. sdk-client.web.ts sends them.
import type { CompletedPart, ObjectIdentifier } from '@aws-sdk/client-s3';
import type { HttpResponse } from '../kit.js';

export interface Input {
  readonly Bucket: string;
  readonly Key?: string;
  readonly Body?: Uint8Array;
  readonly Delete?: { readonly Objects: readonly ObjectIdentifier[] };
  readonly MultipartUpload?: { readonly Parts: readonly CompletedPart[] };
  readonly [name: string]: unknown;
}

interface Operation {
  readonly method: string;
  /** The part of the query that names the operation. */
  readonly marker?: readonly [string, string];
  bodyOf?(input: Input): string;
  /** Without it, the answer's headers say all. */
  fromXml?(xml: string): object;
  /** Whether the caller reads the answer's body. */
  readonly streams?: boolean;
}

export interface Call {
  readonly request: { readonly headers: Record<string, string>; readonly body: Uint8Array | string | undefined };
}
type Handler = (call: Call) => Promise<HttpResponse>;

export interface Command extends Operation {
  readonly input: Input;
  readonly steps: readonly ((next: Handler) => Handler)[];
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** No element of S3's answers holds another of its own name. */
function elementsOf(xml: string, name: string): string[] {
  return Array.from(xml.matchAll(new RegExp(`<${name}(?:\\s[^>]*)?>([^]*?)</${name}>`, 'g')), ([, inner]) => inner);
}

export function textIn(xml: string, name: string): string | undefined {
  return elementsOf(xml, name)[0]?.replace(/&(#?)(\w+);/g, (entity, isNumber, code: string) =>
    isNumber ? String.fromCodePoint(Number(code.replace(/^x/, '0x'))) : (ENTITIES[code] ?? entity),
  );
}

function textsIn(xml: string, ...names: string[]): Record<string, string | undefined> {
  return Object.fromEntries(names.map((name) => [name, textIn(xml, name)]));
}

function documentOf(root: string, item: string, items: readonly object[], rest = ''): string {
  const escaped = (value: unknown): string => String(value).replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const fieldsOf = (fields: object): string[] =>
    Object.entries(fields).map(([name, value]) => (value === undefined ? '' : `<${name}>${escaped(value)}</${name}>`));
  const content = items.map((fields) => `<${item}>${fieldsOf(fields).join('')}</${item}>`).join('');
  return `<${root} xmlns="http://s3.amazonaws.com/doc/2006-03-01/">${content}${rest}</${root}>`;
}

function listingOf(xml: string): object {
  const truncated = textIn(xml, 'IsTruncated');
  return {
    ...textsIn(xml, 'NextContinuationToken', 'EncodingType'),
    IsTruncated: truncated === undefined || !xml.includes('</ListBucketResult>') ? undefined : truncated === 'true',
    CommonPrefixes: elementsOf(xml, 'CommonPrefixes').map((each) => textsIn(each, 'Prefix')),
    Contents: elementsOf(xml, 'Contents').map((each) => {
      const { Size, LastModified, ...rest } = textsIn(each, 'Key', 'ETag', 'Size', 'LastModified');
      return { ...rest, Size: Size && Number(Size), LastModified: LastModified && new Date(LastModified) };
    }),
  };
}

function commandFor(operation: Operation): new (input: Input) => object {
  return class {
    readonly steps: Command['steps'][number][] = [];
    readonly middlewareStack = { add: (step: Command['steps'][number]) => this.steps.push(step) };

    constructor(readonly input: Input) {
      Object.assign(this, operation);
    }
  };
}

export const HeadObjectCommand = commandFor({ method: 'HEAD' });
export const GetObjectCommand = commandFor({ method: 'GET', streams: true });
export const PutObjectCommand = commandFor({ method: 'PUT' });
export const UploadPartCommand = PutObjectCommand;
export const DeleteObjectCommand = commandFor({ method: 'DELETE' });
export const AbortMultipartUploadCommand = DeleteObjectCommand;
export const ListObjectsV2Command = commandFor({ method: 'GET', marker: ['list-type', '2'], fromXml: listingOf });
export const CopyObjectCommand = commandFor({
  method: 'PUT',
  fromXml: (xml) => ({ CopyObjectResult: textsIn(xml, 'ETag') }),
});
export const DeleteObjectsCommand = commandFor({
  method: 'POST',
  marker: ['delete', ''],
  bodyOf: ({ Delete }) => documentOf('Delete', 'Object', Delete?.Objects ?? [], '<Quiet>true</Quiet>'),
  fromXml: (xml) => ({ Errors: elementsOf(xml, 'Error').map((each) => textsIn(each, 'Key', 'Code', 'Message')) }),
});
export const CreateMultipartUploadCommand = commandFor({
  method: 'POST',
  marker: ['uploads', ''],
  fromXml: (xml) => textsIn(xml, 'UploadId'),
});
export const CompleteMultipartUploadCommand = commandFor({
  method: 'POST',
  bodyOf: ({ MultipartUpload }) => documentOf('CompleteMultipartUpload', 'Part', MultipartUpload?.Parts ?? []),
  fromXml: (xml) => textsIn(xml, 'ETag'),
});
