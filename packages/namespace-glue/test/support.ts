import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import { HttpProxy, useService } from '@pennon/test-infra';
import { onTestFinished } from 'vitest';
import adapter from '../src/index.js';

export const ACCOUNT = { region: 'us-east-1', access_key_id: 'test', secret_access_key: 'hidden-secret' };
export const uniqueName = () => `t_${randomBytes(6).toString('hex')}`;
export const labelsOf = async (table) => (await (await table).scan().toArray()).map((row) => row.label);
export const codeOf = (call) => call.then(() => 'ok').catch((error) => error.code);
export const actionOf = (request) => request.headers['x-amz-target']?.split('.')[1];

const JSON_TYPE = { 'content-type': 'application/x-amz-json-1.1' };
export const answer = (body, status = 200) => ({ status, headers: JSON_TYPE, body: JSON.stringify(body) });
export const refusal = (type, status = 400, message = 'no') => answer({ __type: type, message }, status);

/** An interceptor for the first `times` requests of `action`. `reply` may be a function of `forward`. */
export const on =
  (action, reply, times = 1) =>
  (request, forward) => {
    if (actionOf(request) !== action || times-- <= 0) return forward();
    return typeof reply === 'function' ? reply(forward) : reply;
  };

/** Asks the emulator itself. */
export async function askGlue(action, input) {
  const authorization = 'AWS4-HMAC-SHA256 Credential=test/20260101/us-east-1/glue/aws4_request, Signature=0';
  const headers = { ...JSON_TYPE, 'x-amz-target': `AWSGlue.${action}`, authorization };
  return (await fetch(await useService('glue'), { method: 'POST', headers, body: JSON.stringify(input) })).json();
}

export async function glueProxy(intercept = undefined) {
  const proxy = await HttpProxy.start(await useService('glue'));
  onTestFinished(() => proxy.close());
  proxy.intercept = intercept;
  return proxy;
}

export function temporaryRoot() {
  const root = mkdtempSync(join(tmpdir(), 'pennon-glue-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  return root;
}

/** A catalog behind a proxy of its own. */
export async function open(properties = {}) {
  const proxy = await glueProxy();
  const root = temporaryRoot();
  const catalog = await openCatalog({
    impl: adapter,
    ...ACCOUNT,
    endpoint: proxy.url,
    root,
    syncWrites: false,
    ...properties,
  });
  onTestFinished(() => catalog.close());
  const sent = (action) => proxy.requests.filter((request) => actionOf(request) === action);
  return { catalog, proxy, root, sent };
}

/** The same, with a database that holds the table `t`. */
export async function openWithTable(properties = {}) {
  const opened = await open(properties);
  const db = uniqueName();
  await opened.catalog.createNamespace(db);
  await opened.catalog.createTable([db, 't'], [{ label: 't' }]);
  opened.proxy.reset();
  return { ...opened, db };
}

/** An interceptor that adds what AWS documents and the emulator lacks: limits, folded case, throttling and paging. */
export function likeAws() {
  let count = 0;
  return async (request, forward) => {
    if (++count % 23 === 0) return refusal('ThrottlingException');
    const action = actionOf(request);
    const input = JSON.parse(request.body);
    for (const part of [input, input.DatabaseInput ?? {}, input.TableInput ?? {}]) {
      for (const key of ['Name', 'DatabaseName'].filter((name) => name in part)) {
        if (Buffer.byteLength(part[key]) > 255) return refusal('ValidationException');
        part[key] = part[key].toLowerCase();
      }
    }
    request.body = Buffer.from(JSON.stringify(input));
    const listKey = { GetDatabases: 'DatabaseList', GetTables: 'TableList' }[action];
    if (listKey === undefined) return forward();
    if (input.MaxResults < 1 || input.MaxResults > 100) return refusal('ValidationException');
    if (action === 'GetTables' && !(await askGlue('GetDatabase', { Name: input.DatabaseName })).Database) {
      return refusal('EntityNotFoundException');
    }
    // The first page is empty, which AWS allows.
    if (input.NextToken === undefined) return answer({ [listKey]: [], NextToken: 'after:' });
    const all = JSON.parse((await forward()).body)[listKey].sort((a, b) => (a.Name < b.Name ? -1 : 1));
    const rest = all.filter(({ Name }) => `after:${Name}` > input.NextToken);
    const page = rest.slice(0, Math.min(input.MaxResults ?? 100, 4));
    return answer({ [listKey]: page, NextToken: rest.length > page.length ? `after:${page.at(-1).Name}` : undefined });
  };
}
