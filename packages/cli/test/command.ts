import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { expect, onTestFinished } from 'vitest';

const BIN = fileURLToPath(new URL('../bin/pennon.js', import.meta.url));

/** An empty working folder, with the built command to run in it and the default catalog to look at. */
export async function terminal(env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-cli-'));
  const catalog = await openCatalog({ impl: dir, root: folder, syncWrites: false });
  const children = [];
  onTestFinished(async () => {
    for (const child of children) child.kill('SIGKILL');
    await catalog.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  /** Text is split at its spaces. */
  const start = (args) => {
    const list = typeof args === 'string' ? args.split(' ') : args;
    children.push(spawn(process.execPath, [BIN, ...list], { cwd: folder, env: { ...process.env, ...env } }));
    return children.at(-1);
  };
  const run = (args, input) => {
    const child = start(args);
    child.stdin.end(input);
    return resultOf(child);
  };
  let clock = 1_700_000_000;
  return {
    folder,
    catalog,
    start,
    run,
    /** Each file is newer than the one before, and old enough for a stream to take. */
    write(name, content) {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      utimesSync(path, ++clock, clock);
    },
    async ok(args, input) {
      const { code, stdout, stderr } = await run(args, input);
      expect(code, stderr).toBe(0);
      return stdout;
    },
    /** A failure is one line on standard error, and nothing on standard output. */
    async fails(args, message, exitCode = 1) {
      const { code, stdout, stderr } = await run(args);
      expect(stderr).toMatch(/^pennon: \P{Cc}+\n$/u);
      expect(stderr).toContain(message);
      expect({ code, stdout }).toEqual({ code: exitCode, stdout: '' });
      return stderr;
    },
    rows: async (table, options) => (await catalog.openTable(table)).scan(options).toArray(),
  };
}

export async function resultOf(child) {
  const [bytes, stderr, [code]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, bytes, stdout: bytes.toString(), stderr };
}
