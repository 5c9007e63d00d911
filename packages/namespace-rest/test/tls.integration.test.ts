import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { useService } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { open } from './support.js';

it('trusts only the given authority, and shows a client certificate', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-tls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
  const lance = new URL(await useService('lance-rest'));
  const pems = { cert: readFileSync(cert), key: readFileSync(key), ca: readFileSync(cert) };
  const gateway = createServer({ ...pems, requestCert: true }, (socket) =>
    pipeline(socket, connect(Number(lance.port), lance.hostname), socket, () => {}),
  );
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void gateway.close());
  const uri = `https://127.0.0.1:${gateway.address().port}`;

  await expect(open(uri)).rejects.toMatchObject({ code: 'Io', message: expect.stringContaining('self-signed') });
  await expect(open(uri, { 'tls.ssl_ca_cert': cert, max_retries: 0 })).rejects.toThrow(uri);
  const catalog = await open(uri, { 'tls.ssl_ca_cert': cert, 'tls.cert_file': cert, 'tls.key_file': key });
  expect(await catalog.tableExists('missing')).toBe(false);
});
