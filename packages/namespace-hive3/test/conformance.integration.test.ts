import { describeAdapter } from '@pennon/namespace-testkit';
import { createHdfsFolder } from '@pennon/test-infra';
import { backendOn } from '../../hive-metastore/test/support.js';
import adapter from '../src/index.js';

const onHdfs = async () => ({ ...(await createHdfsFolder()).properties, parent: 'hive' });

for (const [version, service] of Object.entries({ '3.1': 'hive3', '4.0': 'hive4' })) {
  describeAdapter(`on Hive ${version}, with parent=hive and HDFS`, {
    adapter,
    depth: 1,
    ...backendOn(service, onHdfs),
  });
  describeAdapter(`on Hive ${version}, in catalogs of its own`, { adapter, depth: 2, ...backendOn(service) });
}
