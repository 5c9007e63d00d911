import { run } from './scenario.js';

globalThis.run = run;
if (globalThis.document === undefined) self.onmessage = async ({ data }) => self.postMessage(await run(...data));
