import { describeStore } from '@pennon/store-testkit';
import { createGcsBucket } from '@pennon/test-infra';

describeStore('Google Cloud Storage', async () => {
  const { root, storage } = await createGcsBucket();
  return { root, storage };
});
