import { createBucket, createHdfsFolder } from '@pennon/test-infra';
import { describe } from 'vitest';
import { storeSuite } from './store-suite.js';

describe('S3', () =>
  storeSuite(async () => {
    const { root, storage } = await createBucket();
    return { root, settings: { storage } };
  }));

describe('HDFS', () =>
  storeSuite(async () => {
    const { root, httpAddress } = await createHdfsFolder();
    return { root, settings: { hadoop: { 'dfs.namenode.http-address': httpAddress } } };
  }));
