import * as lancedb from '@lancedb/lancedb';
import * as core from '@pennon/core';
import * as arrow from 'apache-arrow';
import useOwnArrow from './own-arrow.cjs';

await useOwnArrow(arrow, lancedb, core);
