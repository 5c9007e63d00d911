// Runs the packed packages in Chromium, workerd, Bun and Deno, all on loopback. Needs `pnpm build` and Chromium, and
// starts the service s3. Words among the arguments choose the checks whose titles have them.
import { BROWSER_CHECKS, launchChromium } from './runtimes/browser.js';
import { EXAMPLE_CHECKS } from './runtimes/example-page.js';
import { SERVER_CHECKS } from './runtimes/servers.js';
import { setUp } from './runtimes/setting.js';

const words = process.argv.slice(2);
const checks = Object.entries({ ...BROWSER_CHECKS, ...EXAMPLE_CHECKS, ...SERVER_CHECKS }).filter(
  ([title]) => words.length === 0 || words.some((word) => title.includes(word)),
);
const setting = await setUp();
let [browser, failed] = [undefined, 0];
try {
  browser = await launchChromium(setting);
  for (const [title, check] of checks) {
    const start = Date.now();
    try {
      await check(setting, browser);
      console.log(`ok   ${title} (${Math.round((Date.now() - start) / 1000)} s)`);
    } catch (error) {
      failed++;
      console.log(`FAIL ${title}\n${error.stack}\n${error.stdout ?? ''}`);
    }
  }
} finally {
  await Promise.all([browser?.close(), setting.close()]);
}
console.log(`${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
