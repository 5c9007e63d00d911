import { once } from 'node:events';
import { connect } from 'node:net';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { failure, openPool } from './support.js';

const NEVER_ACCEPTS = `
  const server = require('node:net').createServer().listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
    require('node:worker_threads').parentPort.postMessage(server.address().port);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  });`;

test('connect_timeout ends the wait for a server whose backlog is full', async () => {
  const server = new Worker(NEVER_ACCEPTS, { eval: true });
  const [port] = await once(server, 'message');
  const waiting = [1, 2, 3, 4].map(() => connect(port, '127.0.0.1').on('error', () => {}));
  onTestFinished(async () => {
    for (const socket of waiting) socket.destroy();
    await server.terminate();
  });
  await once(waiting[0], 'connect');
  const { store } = await openPool({
    storage: { connect_timeout: '100ms', client_max_retries: '0' },
    hadoop: { 'dfs.namenode.http-address.full': `127.0.0.1:${port}`, 'user.name': 'test' },
  }).resolve('hdfs://full/lake');
  await expect(store.head('a')).rejects.toMatchObject(
    failure('ServiceUnavailable', /100 ms \(storage.connect_timeout/),
  );
});
