import { request } from 'node:http';
import { keyOf, type TenantName } from './lake.js';

interface Sending {
  readonly key?: string;
  readonly signal?: AbortSignal;
  readonly onChunk?: (chunk: Buffer) => void;
}

/** Gives the status, once the whole answer has come. Node's own client costs the two cores less than `fetch` does. */
export function send(url: string, body: object, { key, signal, onChunk }: Sending = {}): Promise<number | undefined> {
  const isArrow = body instanceof Uint8Array;
  const headers = {
    ...(key !== undefined && { 'x-api-key': key }),
    'content-type': isArrow ? 'application/vnd.apache.arrow.stream' : 'application/json',
  };
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', headers, signal }, (answer) => {
      (onChunk === undefined ? answer.resume() : answer.on('data', onChunk))
        .on('end', () => resolve(answer.statusCode))
        .on('error', reject);
    })
      .on('error', reject)
      .end(isArrow ? body : JSON.stringify(body));
  });
}

export function post(
  url: string,
  tenant: TenantName,
  path: string,
  body: object,
  signal?: AbortSignal,
): Promise<number | undefined> {
  return send(`${url}/v1/table/${path}`, body, { key: keyOf(tenant), signal });
}
