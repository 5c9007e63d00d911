// A ZONEMAP has the least and the greatest value of each zone.
import { DataType, Field, Uint32 } from 'apache-arrow';
import { cloneData } from '../../arrow/clone.js';
import { byteSizeOf } from '../../arrow/data.js';
import { detailsFor } from '../../commit/index-types.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Bound } from '../../expr/bound.js';
import { readerOf } from '../../expr/run/read.js';
import { comparatorOf } from '../../expr/values/order.js';
import { decodeMessage } from '../../file/bytes.js';
import { ZoneMapDetails } from '../../generated/scalar_indices.js';
import { textBytesOf } from '../../platform/bytes.js';
import { BITMAP } from '../bitmap/bitmap.js';
import { type PageBounds, pageTestOf } from '../btree/page-bounds.js';
import type { ColumnTest, IndexKind, Lookup } from '../kind.js';
import { testedColumnOf } from '../scalar/value-test.js';
import type { Builder } from '../segment/build.js';
import type { Segment } from '../segment/locator.js';
import type { IndexFile, Unusable } from '../segment/segment-files.js';
import { writeZones } from './build.js';
import { type Extremes, ExtremesFinder, summaryOf } from './extremes.js';
import {
  lookUpNulls,
  MOST_ZONES,
  readColumns,
  readZones,
  requireZoneRows,
  SPAN_FIELDS,
  ZONES_IN_STEP,
  type Zones,
} from './zones.js';

const FILE = 'zonemap.lance';
const ROWS_PER_ZONE = 8192;
const EXTREMES_BYTES = 100;
const NULLS: PageBounds = { first: null, last: null, hasNulls: true };
const NANS: PageBounds = { first: Number.POSITIVE_INFINITY, last: Number.NaN, hasNulls: false };

export interface ZoneMapOptions {
  /** `zonemap`: how many rows each least and greatest value stand for. Default: 8192. */
  readonly rowsPerZone?: number;
}

interface ZoneMap extends Zones {
  readonly type: DataType;
  readonly rowsPerZone: number;
  readonly extremes: readonly Extremes[];
}

export const ZONEMAP: IndexKind<ZoneMap, ZoneMapOptions> = {
  types: { zonemap: ['rowsPerZone'] },
  newestVersion: 1,
  refusalOf: (type, name, field) =>
    DataType.isDictionary(field.type)
      ? `A ${type} index has no bounds for a dictionary, which column '${name}' is. Give it a bitmap`
      : BITMAP.refusalOf(type, name, field),
  open: (files) => files.opened([FILE], (file) => readZoneMap(file, files.yielder)),
  builder: (_type, _field, { rowsPerZone = ROWS_PER_ZONE }, snapshot) =>
    builderOf(requireZoneRows('rowsPerZone', rowsPerZone, snapshot), []),
  optionsOf: ({ details }, segments) => ({
    rowsPerZone:
      segments.at(0)?.content.rowsPerZone ??
      decodeMessage(ZoneMapDetails, details?.value ?? new Uint8Array(0), "A zone map's details").rowsPerZone,
  }),
  extender: (segments) => builderOf(segments[0].content.rowsPerZone, segments),
  lookUp,
};

function builderOf(rowsPerZone: number, segments: readonly Segment<ZoneMap>[]): Builder {
  return async (build, lost) => {
    const { type } = build.column.leaf;
    const bounds = ['min', 'max'].map((name) => new Field(name, type, true));
    const counts = ['null_count', 'nan_count'].map((name) => new Field(name, new Uint32(), false));
    await writeZones(build, lost, segments, {
      name: FILE,
      fields: [...bounds, ...counts, ...SPAN_FIELDS],
      metadata: { rows_per_zone: String(rowsPerZone) },
      rowsPerZone,
      summariser: new ExtremesFinder(type),
      workingBytes: 0,
      summaryIn: ({ content }, zone) => summaryOf(content.extremes[zone]),
    });
    const details = ZoneMapDetails.encode({ rowsPerZone, useSeeds: false, hasNullBitmap: true }).finish();
    // Version 1 only tells the signs of NaNs apart, and older releases of Lance pass over it.
    return { details: detailsFor('zonemap', details), indexVersion: 0 };
  };
}

async function readZoneMap(file: IndexFile, yielder: Yielder): Promise<ZoneMap | Unusable> {
  if (file.rowCount > MOST_ZONES) return { unusable: `it has more than ${MOST_ZONES} zones` };
  const zones = await readZones(file, yielder);
  const columns = await readColumns(file, ['min', 'max', 'null_count', 'nan_count']);
  const [least, greatest, nulls, nans] = columns.map((column) => readerOf(cloneData(column)));
  const extremes: Extremes[] = [];
  for (let row = 0; row < file.rowCount; row++) {
    if (row % ZONES_IN_STEP === 0) await yielder.step();
    const [low, high] = [least(row), greatest(row)];
    extremes.push({
      least: Number.isNaN(low) ? null : low,
      greatest: Number.isNaN(high) ? Number.POSITIVE_INFINITY : high,
      nulls: Number(nulls(row)),
      nans: Number(nans(row)),
    });
  }
  return {
    ...zones,
    type: columns[0].type,
    rowsPerZone: Number(file.schema.metadata.get('rows_per_zone')) || ROWS_PER_ZONE,
    extremes,
    retainedBytes: zones.retainedBytes + EXTREMES_BYTES * extremes.length + 4 * byteSizeOf(columns[0]),
  };
}

function lookUp({ files, content }: Segment<ZoneMap>, test: ColumnTest): Lookup | undefined {
  const { spans, extremes, type, nullRows } = content;
  const exact = lookUpNulls(files, nullRows, test);
  const mayPass =
    testedColumnOf(test.node, false) === undefined
      ? prefixTestOf(test, type)
      : pageTestOf(test.node, test.wanted, type, spans.length);
  if (exact !== undefined || mayPass === undefined) return exact;
  const [nullsPass, nansPass] = [mayPass(NULLS), DataType.isFloat(type) && mayPass(NANS)];
  const found = spans.filter(({ start, end }, zone) => {
    const { least, greatest, nulls, nans } = extremes[zone];
    if ((nulls > 0 && nullsPass) || (nans > 0 && nansPass)) return true;
    if (least === null || greatest === null) return nulls + nans < end - start;
    return mayPass({ first: least, last: greatest, hasNulls: false });
  });
  return { exact: false, share: found.length / Math.max(1, spans.length), mostShare: 0.5, spans: () => [found] };
}

/** For a LIKE whose pattern starts with plain text. */
function prefixTestOf({ node, wanted }: ColumnTest, type: DataType): ((bounds: PageBounds) => boolean) | undefined {
  const prefix = wanted ? prefixOf(node) : '';
  if (prefix === '') return undefined;
  const order = comparatorOf(type, type);
  return ({ first, last }) =>
    last !== null && order(last, prefix) >= 0 && (order(first, prefix) <= 0 || (first as string).startsWith(prefix));
}

function prefixOf(node: Bound): string {
  if (node.kind !== 'like' || node.operand.kind !== 'column') return '';
  const [start] = node.pattern;
  const wildcard = start.findIndex((byte) => byte < 0);
  return textBytesOf(Uint8Array.from(wildcard < 0 ? start : start.subarray(0, wildcard))).toString('utf8');
}
