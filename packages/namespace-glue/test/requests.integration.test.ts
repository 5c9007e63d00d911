import { inspect } from 'node:util';
import { HttpProxy, useService } from '@pennon/test-infra';
import { expect, it, onTestFinished, vi } from 'vitest';
import { answer, codeOf, glueProxy, labelsOf, on, open, openWithTable, refusal, uniqueName } from './support.js';

const ROLE = 'arn:aws:iam::000000000000:role/lake';
const scopeOf = (request) => /Credential=([^/]+)\/\d+\/([^/]+)/.exec(request.headers.authorization).slice(1);

it('signs with the key, token and region that it is given, and names the catalog in every request', async () => {
  const properties = { access_key_id: 'KEY', session_token: 'token', region: 'eu-west-3', catalog_id: '123456789012' };
  const { catalog, proxy, sent } = await open(properties);
  const db = uniqueName();
  await catalog.createNamespace(db);
  await catalog.createTable([db, 't'], [{ label: 't' }]);
  await catalog.renameTable([db, 't'], [db, 'u']);
  await catalog.listNamespaces();
  await catalog.dropNamespace(db, { cascade: true });
  expect(sent('DeleteDatabase')).toHaveLength(1);
  for (const request of proxy.requests) {
    const seen = [...scopeOf(request), request.headers['x-amz-security-token'], JSON.parse(request.body).CatalogId];
    expect(seen).toEqual(['KEY', 'eu-west-3', 'token', '123456789012']);
  }
  proxy.intercept = on('GetDatabases', refusal('EntityNotFoundException'));
  await expect(catalog.listNamespaces()).rejects.toThrow('Check catalog_id');
  await catalog.close();
  await vi.waitFor(() => expect(proxy.connections).toBe(0), 30_000);
});

it('falls back on the default chain', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const variables = {
    AWS_ACCESS_KEY_ID: 'CHAIN',
    AWS_SECRET_ACCESS_KEY: 's',
    AWS_REGION: 'eu-north-1',
    AWS_PROFILE: undefined,
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const { catalog, proxy } = await open({ region: undefined, access_key_id: undefined, secret_access_key: undefined });
  await catalog.listNamespaces();
  expect(scopeOf(proxy.requests[0])).toEqual(['CHAIN', 'eu-north-1']);
});

it('assumes a role once, and again when its session is about to end', async () => {
  const sts = await glueProxy();
  const { catalog, proxy } = await open({
    assume_role_arn: ROLE,
    assume_role_endpoint: sts.url,
    assume_role_region: 'us-west-2',
    assume_role_external_id: 'external',
    assume_role_session_name: 'nightly',
    assume_role_timeout_sec: 900,
  });
  await Promise.all([1, 2, 3].map(() => catalog.listNamespaces()));
  expect(sts.requests.map(scopeOf)).toEqual([['test', 'us-west-2']]);
  expect(Object.fromEntries(new URLSearchParams(String(sts.requests[0].body)))).toMatchObject({
    RoleArn: ROLE,
    ExternalId: 'external',
    RoleSessionName: 'nightly',
    DurationSeconds: '900',
  });
  const [firstKey] = scopeOf(proxy.requests[0]);
  expect(firstKey).not.toBe('test');

  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 700_000);
  onTestFinished(() => later.mockRestore());
  await catalog.listNamespaces();
  await vi.waitFor(async () => {
    await catalog.listNamespaces();
    expect(scopeOf(proxy.requests.at(-1))[0]).not.toBe(firstKey);
  }, 30_000);
});

it('reports a role that is refused or out of reach, and sends Glue nothing', async () => {
  const body = '<ErrorResponse><Error><Code>AccessDenied</Code><Message>no</Message></Error></ErrorResponse>';
  const sts = await glueProxy(() => ({ status: 403, body }));
  const { catalog, proxy } = await open({ assume_role_arn: ROLE, assume_role_endpoint: sts.url, max_retries: 1 });
  await expect(catalog.createNamespace('db')).rejects.toMatchObject({
    code: 'PermissionDenied',
    message: expect.stringContaining(ROLE),
  });
  sts.intercept = () => 'reset';
  expect(await codeOf(catalog.createNamespace('db'))).toBe('ServiceUnavailable');
  expect([sts.requests.length, proxy.requests.length]).toEqual([3, 0]);
});

it('keeps secrets out of an error that quotes the request', async () => {
  const { catalog, proxy } = await open({ session_token: 'hidden-token' });
  proxy.intercept = ({ headers }) =>
    refusal('InvalidSignatureException', 400, `No match.\n\n${JSON.stringify(headers)}`);
  const error = await catalog.listNamespaces().catch((reason) => reason);
  expect(error.code).toBe('Unauthenticated');
  expect(inspect([error, catalog], { depth: 20, showHidden: true })).not.toContain('hidden');
});

it('repeats a read after an outage, as often as max_retries says', async () => {
  const { catalog, proxy, db } = await openWithTable({ max_retries: 2 });
  proxy.intercept = on('GetTable', refusal('InternalServiceException', 500), 2);
  expect(await catalog.tableExists([db, 't'])).toBe(true);
  proxy.intercept = on('GetTable', refusal('OperationTimeoutException'), 3);
  expect(await codeOf(catalog.tableExists([db, 't']))).toBe('ServiceUnavailable');
  expect(proxy.requests).toHaveLength(6);
});

it.each(['ThrottlingException', 'ConcurrentModificationException'])('repeats a change after a %s', async (name) => {
  const { catalog, proxy, sent, db } = await openWithTable();
  proxy.intercept = on('DeleteTable', refusal(name), 2);
  await catalog.dropTable([db, 't']);
  expect(sent('DeleteTable')).toHaveLength(3);
});

it.each([
  ['a dropped connection', 'reset'],
  ['a 500', refusal('InternalServiceException', 500)],
  ['half an answer', { ...answer({ padding: 'x'.repeat(100) }), cutAfter: 10 }],
])('never repeats a change after %s', async (_, reply) => {
  const { catalog, proxy, sent, db } = await openWithTable();
  const afterArriving = async (forward) => (await forward()) && reply;
  proxy.intercept = on('CreateTable', afterArriving);
  expect(await labelsOf(catalog.createTable([db, 'u'], [{ label: 'u' }]))).toEqual(['u']);
  const { location } = await catalog.openTable([db, 't']);
  proxy.intercept = on('DeleteTable', afterArriving);
  expect(await codeOf(catalog.dropTable([db, 't']))).toBe('CommitOutcomeUnknown');
  expect([sent('CreateTable').length, sent('DeleteTable').length]).toEqual([1, 1]);
  expect(await labelsOf(catalog.openPath(location))).toEqual(['t']);
});

it('knows that a change did not reach a server that is down', async () => {
  const stopped = await HttpProxy.start(await useService('glue'));
  const { catalog } = await open({ endpoint: stopped.url, max_retries: 0 });
  await stopped.close();
  expect(await codeOf(catalog.createNamespace('db'))).toBe('ServiceUnavailable');
});

it('ends a call on its timeout, on its signal and on close', async () => {
  const hasty = await open({ timeout: '50ms', max_retries: 0 });
  hasty.proxy.intercept = () => ({ ...answer({ DatabaseList: [] }), stallAfter: 3 });
  await expect(hasty.catalog.listNamespaces()).rejects.toThrow('no answer in 50 ms');

  const { catalog, proxy } = await open();
  proxy.intercept = () => 'hang';
  const controller = new AbortController();
  const calls = [{ signal: controller.signal }, {}].map((options) => codeOf(catalog.listNamespaces([], options)));
  await vi.waitFor(() => expect(proxy.requests).toHaveLength(2), 30_000);
  controller.abort();
  expect(await calls[0]).toBe('Aborted');
  await catalog.close();
  expect(await calls[1]).toBe('Closed');
});

it('takes a page token that comes twice for an error, and then drops no database', async () => {
  const { catalog, proxy, sent, db } = await openWithTable();
  proxy.intercept = on('GetTables', answer({ TableList: [], NextToken: 'again' }), Infinity);
  await expect(catalog.listTables(db)).rejects.toThrow('same page token twice');
  await expect(catalog.dropNamespace(db)).rejects.toThrow('same page token twice');
  expect(sent('DeleteDatabase')).toEqual([]);
});
