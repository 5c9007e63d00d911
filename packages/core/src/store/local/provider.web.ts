import { type StoreProvider, unsupported } from '../kit.js';

function refuse(): never {
  throw unsupported('A browser or an edge runtime has no local files. Use a full https://, s3:// or memory:// URL');
}

export const localProvider: StoreProvider = {
  name: 'local',
  schemes: ['file'],
  settings: {},
  locate: refuse,
  open: refuse,
};
