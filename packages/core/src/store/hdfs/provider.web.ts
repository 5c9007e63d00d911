import { type StoreProvider, unsupported } from '../kit.js';

export const hdfsProvider: StoreProvider = {
  name: 'hdfs',
  schemes: ['hdfs'],
  settings: {},
  open() {
    throw unsupported('hdfs:// cannot be reached from a browser or an edge runtime');
  },
};
