// Builds the site, which is a page and a Lance table, and serves it as any static host would.
import { parseArgs } from 'node:util';
import { preview } from 'vite';
import { buildSite } from './build-site.js';

const { values } = parseArgs({ options: { port: { type: 'string', default: '4173' } } });
const site = await buildSite(new URL('site/', import.meta.url));
const server = await preview({
  configFile: false,
  appType: 'mpa',
  build: { outDir: site },
  preview: { host: '127.0.0.1', port: Number(values.port) },
});
console.log(`Search at ${server.resolvedUrls.local[0]}\nTo publish it, copy ${site} to any static host.`);
