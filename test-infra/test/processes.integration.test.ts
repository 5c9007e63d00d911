import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { isListening } from '../src/ports.js';
import { identify, killProcess } from '../src/processes.js';

// Its sockets close only after its memory is freed, so much memory makes a slow death.
const SERVER = `
  globalThis.ballast = Buffer.alloc(2 ** 30, 1);
  const server = require('node:net').createServer();
  server.listen(0, '127.0.0.1', () => console.log(String(server.address().port)));
`;
const PARENT = `
  require('node:child_process').spawn(process.execPath, ['-e', ${JSON.stringify(SERVER)}], { stdio: 'inherit' });
`;

test.each([
  ['its own', SERVER],
  ["its child's", PARENT],
])('once a process is killed, %s port is closed', async (_, program) => {
  const child = spawn(process.execPath, ['-e', program], { detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const port = Number(String(await once(child.stdout, 'data')));
  await killProcess(identify(child.pid));
  expect(await isListening(port)).toBe(false);
});
