import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { ROOT } from '../packages.js';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const FOR_PAGES = { bundle: true, minify: true, format: 'esm', platform: 'browser', logLevel: 'error' };

export function launchChromium({ load }) {
  const executablePath =
    process.env.PENNON_TEST_CHROMIUM || execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  return load('playwright-core').chromium.launch({ executablePath, args: FLAGS });
}

function requireUnder(bytes, limit) {
  console.log(`  ${Math.round(bytes / 1000)} KB`);
  assert.ok(bytes < limit, `${bytes} bytes are over the limit`);
}

async function openScenario({ app, pages }, browser) {
  await build({ ...FOR_PAGES, entryPoints: [join(app, 'page.js')], outfile: join(app, 'bundled-page.js') });
  writeFileSync(join(app, 'page.html'), '<!doctype html><script type="module" src="bundled-page.js"></script>');
  const page = await browser.newPage();
  await page.goto(`${pages.url}/page.html`);
  return page;
}

const inPage = (page) => (part, settings) => page.evaluate((given) => globalThis.run(...given), [part, settings]);

export const BROWSER_CHECKS = {
  async 'all of core bundles with esbuild to under 700 KB gzipped'({ app }) {
    const stdin = { contents: "export * from '@pennon/core';", resolveDir: app };
    const { outputFiles } = await build({ ...FOR_PAGES, stdin, write: false });
    requireUnder(gzipSync(outputFiles[0].contents).length, 700_000);
  },
  async 'a reader that Vite built loads under 300 KB gzipped before its first rows'({ app, pages, settings }, browser) {
    const vite = await import(pathToFileURL(createRequire(join(ROOT, 'examples/')).resolve('vite')));
    writeFileSync(join(app, 'index.html'), '<!doctype html><script type="module" src="./reader.js"></script>');
    await vite.build({
      configFile: false,
      root: app,
      base: './',
      logLevel: 'error',
      build: { reportCompressedSize: false },
    });
    const page = await browser.newPage();
    pages.requests = [];
    await page.goto(`${pages.url}/dist/?table=${settings.url}`);
    await page.waitForFunction(() => document.title === 'rows: 5991,5992,5994');
    const scripts = pages.requests.filter(({ path }) => path.endsWith('.js'));
    requireUnder(
      scripts.reduce((sum, { path }) => sum + gzipSync(readFileSync(join(app, path))).length, 0),
      300_000,
    );
  },
  async "a page and its worker give Node's answers, from memory, HTTP, S3 and a server"(setting, browser) {
    const page = await openScenario(setting, browser);
    await setting.compare('page', inPage(page));
    const askWorker = (given) =>
      new Promise((resolve, reject) => {
        const worker = new Worker('bundled-page.js', { type: 'module' });
        Object.assign(worker, { onmessage: ({ data }) => resolve(data), onerror: reject }).postMessage(given);
      });
    await setting.compare('worker', (...given) => page.evaluate(askWorker, given));
  },
  async 'a page gets a right answer or a clear error from an awkward host'(setting, browser) {
    const { data, pages, settings, expected } = setting;
    const ask = inPage(await openScenario(setting, browser));
    const from = async (quirks, part = 'http') => {
      data.quirks = quirks;
      return ask(part, settings).finally(() => Object.assign(data, { quirks: { cors: 'full' } }));
    };
    const redirect = (path) => pages.url + path;
    const awkward = [
      {},
      { ignoresRange: true },
      { compresses: 'range' },
      { compresses: 'file' },
      { missing: '<!doctype html>' },
      { missing: 403 },
    ];
    for (const quirks of awkward) assert.deepEqual(await from({ cors: 'bare', ...quirks }), expected.http);
    assert.match((await from({})).error, /CORS headers/);
    pages.quirks = { cors: 'full' };
    assert.deepEqual(await from({ cors: 'full', redirect }), expected.http);
    pages.requests = [];
    assert.match((await from({ cors: 'full', redirect }, 'confined')).error, /allowed_locations/);
    assert.deepEqual(pages.requests, []);
  },
};
