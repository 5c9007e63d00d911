import { createBucket, HttpProxy, type ProxyReply, type ProxyRequest } from '@pennon/test-infra';
import { onTestFinished } from 'vitest';
import type { StoreSettings } from '../../src/options/store-settings.js';
import { openPool } from './support.js';

/** A new bucket behind a proxy, which closes when the test ends. */
export async function proxiedBucket() {
  const bucket = await createBucket();
  const proxy = await HttpProxy.start(bucket.endpoint);
  onTestFinished(() => proxy.close());
  const unfinishedUploads = async () => {
    const listing = await fetch(`${bucket.endpoint}/${new URL(bucket.root).host}?uploads`);
    return (await listing.text()).split('<Upload>').length - 1;
  };
  return {
    proxy,
    root: bucket.root,
    direct: bucket,
    storage: { ...bucket.storage, endpoint: proxy.url },
    properties: { ...bucket.properties, 'storage.endpoint': proxy.url },
    unfinishedUploads,
  };
}

export async function openS3(storage: Record<string, string> = {}, settings: Partial<StoreSettings> = {}) {
  const bucket = await proxiedBucket();
  const pool = openPool({ ...settings, storage: { ...bucket.storage, ...storage } });
  return { ...bucket, pool, store: (await pool.resolve(bucket.root)).store };
}

export function s3Failure(status: number, code: string): ProxyReply {
  const headers = { 'content-type': 'application/xml', 'x-amz-request-id': '1' };
  return { status, headers, body: `<Error><Code>${code}</Code><Message>Injected</Message></Error>` };
}

export const accessKeyOf = (request: ProxyRequest) =>
  /Credential=([^/]+)/.exec(request.headers.authorization ?? '')?.[1];
export const isPart = (request: ProxyRequest) => request.url.includes('partNumber=');
