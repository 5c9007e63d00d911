// The start of dist/worker.mjs. The adapters and stores are bundled, so they are no dependencies of the installed package.
import azure from '@pennon/store-azure';
import gcs from '@pennon/store-gcs';
import { serve } from '../dist/worker/main.js';

const ADAPTERS = {
  dir: () => import('@pennon/namespace-dir'),
  rest: () => import('@pennon/namespace-rest'),
  glue: () => import('@pennon/namespace-glue'),
  hive2: () => import('@pennon/namespace-hive2'),
  hive3: () => import('@pennon/namespace-hive3'),
};

await serve(Number(process.argv[2]), process.argv[3], {
  loadAdapter: (name) => ADAPTERS[name](),
  stores: [azure, gcs],
});
