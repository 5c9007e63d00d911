import { describeAdapter } from '@pennon/namespace-testkit';
import { backendOn } from '../../hive-metastore/test/support.js';
import adapter from '../src/index.js';

describeAdapter('on Hive 2.3', { adapter, depth: 1, ...backendOn('hive2') });
