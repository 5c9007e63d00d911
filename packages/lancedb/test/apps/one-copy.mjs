// Each name that is given must be the same, value for value, by `import` and by `require`.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

for (const name of process.argv.slice(2)) {
  const [imported, required] = [await import(name), createRequire(import.meta.url)(name)];
  assert.ok(Object.keys(imported).length > 0, name);
  for (const key of Object.keys(imported)) assert.equal(imported[key], required[key], `${key} of ${name}`);
}
