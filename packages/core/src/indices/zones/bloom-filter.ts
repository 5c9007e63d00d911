// A BLOOMFILTER has a filter of the values of each zone. A value is hashed as the bytes that Arrow holds it in.
import { Binary, Bool, type Data, DataType, Field, Precision } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { bytesOf, byteWidthOf, layoutOf, narrowOffsetsOf, validityOf, valueBytes } from '../../arrow/data.js';
import { typeName } from '../../arrow/type-name.js';
import { detailsFor } from '../../commit/index-types.js';
import { corrupt, invalidInput } from '../../errors.js';
import { runAhead } from '../../exec/run-ahead.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Bound } from '../../expr/bound.js';
import { toData } from '../../expr/run/write.js';
import type { Value } from '../../expr/values/value.js';
import type { LanceField } from '../../file/schema.js';
import { differsWhenStored } from '../../read/user-schema.js';
import type { AddressSpan, ColumnTest, IndexKind, Lookup } from '../kind.js';
import type { Builder } from '../segment/build.js';
import type { Segment } from '../segment/locator.js';
import type { IndexFile, Unusable } from '../segment/segment-files.js';
import { type Summariser, writeZones } from './build.js';
import { BLOCK_BYTES, filterBytesFor, type Hasher, insert, loadHasher, mayHold } from './split-blocks.js';
import { lookUpNulls, MOST_ZONES, readColumns, readZones, requireZoneRows, SPAN_FIELDS, type Zones } from './zones.js';

const FILE = 'bloomfilter.lance';
const HAS_NULL = new Field('has_null', new Bool(), false);
const FILTER = new Field('bloom_filter_data', new Binary(), false, new Map([['lance-encoding:compression', 'none']]));
const DEFAULTS = { numberOfItems: 8192, probability: 0.00057 };
const READ_BYTES = 1 << 20;
const MOST_VALUES = 2048;
const READS_AHEAD = 4;

export interface BloomFilterOptions {
  /** `bloomfilter`: how many rows each filter stands for. Default: 8192. */
  readonly numberOfItems?: number;
  /** `bloomfilter`: how often a filter may pass a value that it does not hold. Default: 0.00057. */
  readonly probability?: number;
}

interface BloomFilters extends Zones {
  readonly type: DataType;
  readonly options: Required<BloomFilterOptions>;
  readonly hasNull: Uint8Array;
  /** Their filters are read and cached together. */
  readonly zonesAtOnce: number;
}

export const BLOOM_FILTER: IndexKind<BloomFilters, BloomFilterOptions> = {
  types: { bloomfilter: ['numberOfItems', 'probability'] },
  newestVersion: 0,
  refusalOf,
  open: (files, { type }) => files.opened([FILE], (file) => readFilters(file, type, files.yielder)),
  builder(_type, _field, { numberOfItems = DEFAULTS.numberOfItems, probability = DEFAULTS.probability }, snapshot) {
    if (typeof probability !== 'number' || !(probability > 0 && probability < 1))
      throw invalidInput(`'probability' must be a number between 0 and 1, not ${String(probability)}`);
    return builderOf({ numberOfItems: requireZoneRows('numberOfItems', numberOfItems, snapshot), probability }, []);
  },
  optionsOf: (_message, segments) => segments.at(0)?.content.options ?? {},
  extender: (segments) => builderOf(segments[0].content.options, segments),
  lookUp,
};

function refusalOf(type: string, name: string, field: LanceField): string | undefined {
  const held = field.type;
  const isNumber = DataType.isInt(held) || (DataType.isFloat(held) && held.precision !== Precision.HALF);
  const isTime = DataType.isDate(held) || DataType.isTime(held) || DataType.isTimestamp(held);
  if ((isNumber || isTime || layoutOf(held) === 'variable') && !differsWhenStored(field)) return undefined;
  const found = field.blob ? 'a blob' : differsWhenStored(field) ? 'JSON' : typeName(held);
  return `A ${type} index is for integers, floats, times, text and binaries, and column '${name}' is ${found}`;
}

async function readFilters(file: IndexFile, type: DataType, yielder: Yielder): Promise<BloomFilters | Unusable> {
  if (file.rowCount > MOST_ZONES) return { unusable: `it has more than ${MOST_ZONES} zones` };
  const { metadata } = file.schema;
  const numberOfItems = Number(metadata.get('bloomfilter_item')) || DEFAULTS.numberOfItems;
  const probability = Number(metadata.get('bloomfilter_probability')) || DEFAULTS.probability;
  const [hasNull] = await readColumns(file, [HAS_NULL.name]);
  return {
    ...(await readZones(file, yielder)),
    type,
    options: { numberOfItems, probability },
    hasNull: new Uint8Array(valueBytes(hasNull)),
    zonesAtOnce: Math.min(64, Math.ceil(READ_BYTES / filterBytesFor(numberOfItems, probability))),
  };
}

/** Those of the group of zones that starts at `first`. */
function filtersFrom({ files, content }: Segment<BloomFilters>, first: number): Promise<Int32Array[]> {
  const read = async (file: IndexFile): Promise<Int32Array[]> => {
    const column = await file.read(FILTER.name, [
      { start: first, end: Math.min(file.rowCount, first + content.zonesAtOnce) },
    ]);
    const [offsets, { buffer }] = [narrowOffsetsOf(column), new Uint8Array(valueBytes(column))];
    return Array.from({ length: column.length }, (_, zone) => {
      const size = offsets[zone + 1] - offsets[zone];
      if (size === 0 || size % BLOCK_BYTES !== 0) throw corrupt(`It has a filter of ${size} bytes`);
      return new Int32Array(buffer, offsets[zone], size / 4);
    });
  };
  const sizeOf = (filters: Int32Array[]): number => 100 * filters.length + filters[0].buffer.byteLength;
  return files.cached(`filters:${first}`, () => files.with(FILE, read), sizeOf);
}

function bytesReaderOf(values: Data): (row: number) => Uint8Array {
  const bytes = valueBytes(values);
  if (layoutOf(values.type) === 'variable') {
    const offsets = narrowOffsetsOf(values);
    return (row) => bytes.subarray(offsets[row], offsets[row + 1]);
  }
  const width = byteWidthOf(values.type);
  return (row) => bytes.subarray(row * width, (row + 1) * width);
}

/** The values for which alone `node` is `wanted`. */
function valuesSought(node: Bound, wanted: boolean): Value[] | undefined {
  if (node.kind === 'not') return valuesSought(node.operand, !wanted);
  if (!wanted || !('operand' in node) || node.operand.kind !== 'column') return undefined;
  if (node.kind === 'compare' && node.operator === '=') return [node.value];
  return node.kind === 'in' && node.values.size <= MOST_VALUES ? [...node.values] : undefined;
}

function lookUp(segment: Segment<BloomFilters>, test: ColumnTest): Lookup | undefined {
  const { files, content } = segment;
  const sought = valuesSought(test.node, test.wanted);
  // A NaN can be stored in many ways, and each has a hash of its own.
  if (sought === undefined || sought.includes(Number.NaN)) return lookUpNulls(files, content.nullRows, test);
  const values = DataType.isFloat(content.type) && sought.includes(0) ? [...sought, 0, -0] : sought;
  async function* spans(): AsyncGenerator<AddressSpan[]> {
    const [hash, bytesAt] = [await loadHasher(), bytesReaderOf(toData(content.type, values))];
    const hashes = values.map((_, row) => hash(bytesAt(row)).slice());
    const firsts = Array.from(
      { length: Math.ceil(content.spans.length / content.zonesAtOnce) },
      (_, at) => at * content.zonesAtOnce,
    );
    let zone = 0;
    for await (const filters of runAhead(
      firsts,
      (first) => filtersFrom(segment, first),
      ({ length }) => length < READS_AHEAD,
    )) {
      const some = content.spans.slice(zone, zone + filters.length);
      zone += filters.length;
      yield some.filter((_, at) => hashes.some((halves) => mayHold(filters[at], halves[0], halves[1])));
    }
  }
  return { exact: false, share: 0, mostShare: 1, spans };
}

function builderOf(options: Required<BloomFilterOptions>, segments: readonly Segment<BloomFilters>[]): Builder {
  const { numberOfItems, probability } = options;
  const filterBytes = filterBytesFor(numberOfItems, probability);
  return async (build, lost) => {
    await writeZones(build, lost, segments, {
      name: FILE,
      fields: [...SPAN_FIELDS, HAS_NULL, FILTER],
      metadata: { bloomfilter_item: String(numberOfItems), bloomfilter_probability: String(probability) },
      rowsPerZone: numberOfItems,
      summariser: summariserOf(filterBytes, await loadHasher()),
      workingBytes: 2 * filterBytes,
      async summaryIn(segment, zone) {
        const place = zone % segment.content.zonesAtOnce;
        return [getBit(segment.content.hasNull, zone), bytesOf((await filtersFrom(segment, zone - place))[place])];
      },
    });
    return { details: detailsFor('bloomfilter'), indexVersion: 0 };
  };
}

function summariserOf(filterBytes: number, hash: Hasher): Summariser {
  let words: Int32Array | undefined;
  let hasNull = false;
  return {
    over(values) {
      const [validity, bytesAt] = [validityOf(values), bytesReaderOf(values)];
      return (start, end) => {
        words ??= new Int32Array(filterBytes / 4);
        for (let row = start; row < end; row++) {
          if (validity !== undefined && !getBit(validity, row)) hasNull = true;
          else {
            const halves = hash(bytesAt(row));
            insert(words, halves[0], halves[1]);
          }
        }
      };
    },
    finish() {
      const summary = [hasNull, bytesOf(words ?? new Int32Array(filterBytes / 4))];
      [words, hasNull] = [undefined, false];
      return summary;
    },
  };
}
