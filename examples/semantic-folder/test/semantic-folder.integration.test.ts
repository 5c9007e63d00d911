import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { rerankingModel } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';

const EXAMPLE = fileURLToPath(new URL('..', import.meta.url));

it.each([false, true])('finds notes by meaning and by words, as they are saved. Reranked: %s', async (reranks) => {
  const { model, folder, cacheDir } = await rerankingModel();
  const cwd = mkdtempSync(join(tmpdir(), 'pennon-example-'));
  symlinkSync(join(folder, 'node_modules'), join(cwd, 'node_modules'));
  cpSync(join(EXAMPLE, 'notes'), join(cwd, 'notes'), { recursive: true });
  const args = [join(EXAMPLE, 'semantic-folder.js'), 'notes', '--models', cacheDir, '--offline'];
  if (reranks) args.push('--reranker', model);
  const child = spawn(process.execPath, args, { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => {
    child.kill('SIGKILL');
    rmSync(cwd, { recursive: true, force: true });
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const nextLine = async () => (await lines.next()).value;

  expect([await nextLine(), await nextLine()]).toEqual(['(notes added: 4)', expect.stringMatching(/^Watching/)]);
  child.stdin.write('my kitchen faucet leaks\n');
  expect(await nextLine()).toMatch(/^Dripping tap: /);

  writeFileSync(
    join(cwd, 'notes', 'pets.jsonl'),
    '{"title":"Puppy","text":"Walk him twice a day, and reward him for sitting."}\n' +
      '{"title":"Ferns","text":"Keep them in the shade, mist the fronds, and feed them in spring with ZX81 from the garden shop."}\n' +
      '{"title":"Old computers","text":"The Sinclair ZX Spectrum and the ZX80."}\n',
  );
  expect(await nextLine()).toBe('(notes added: 3)');
  child.stdin.write('zx81\n');
  expect(await nextLine()).toMatch(reranks ? /^(Ferns|Old computers): / : /^Ferns: /);
  child.stdin.end('dog training\n');
  const closed = once(child, 'close');
  expect(await nextLine()).toMatch(/^Puppy: /);
  expect(await closed).toEqual([0, null]);
});
