import { describeStore } from '@pennon/store-testkit';
import { createAzureContainer } from '@pennon/test-infra';

describeStore('Azure', async () => {
  const { root, storage } = await createAzureContainer();
  return { root, storage };
});
