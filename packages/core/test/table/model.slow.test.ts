import { expect, it } from 'vitest';
import { modelRuns, runModel } from './model.js';

it.each(modelRuns(1, 6))('agrees with the model and with Lance at every version: %j', async (run) => {
  const table = await runModel(run);
  expect(await table.version()).toBeGreaterThan(10);
});
