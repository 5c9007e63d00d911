import { bucketStore, escapePath, parseUri, type StoreProvider } from '../kit.js';
import { REFUSED_KEYS, S3_SETTINGS } from './settings.js';

export const s3Provider: StoreProvider = {
  name: 's3',
  schemes: ['s3', 's3a'],
  settings: S3_SETTINGS,
  refusedKeys: REFUSED_KEYS,
  takesVendedOptions: true,
  locate: (uri) => parseUri(uri, 'a bucket name', /^\w[\w.-]*$/),
  uriOf: ({ authority, path }) => (path === '' ? `s3://${authority}` : `s3://${authority}/${escapePath(path)}`),
  async open(context) {
    const { s3Api } = await import('./s3-api.js');
    return bucketStore(context, await s3Api(context));
  },
};
