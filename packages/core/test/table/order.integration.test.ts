import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { idsIn, tablePath, testCatalog } from './support.js';

const LANCE = `
import random, decimal
from lance.dataset import ColumnOrdering
random.seed(3)
inf, nan = float('inf'), float('nan')
floats = [nan, -nan, inf, -inf, 0.0, -0.0, 1.5, -1.5, 2.0 ** -14]
texts = ['', 'a', 'a\\0', 'a\\0b', 'ab', 'B', 'é', '\\uff5a', '\\U0001f600', 'abcdef', 'abcdefg', 'abcdef\\0']
kinds = {
  'f16': (pa.float16(), floats), 'f32': (pa.float32(), floats), 'f64': (pa.float64(), floats + [1.5 + 2.0 ** -52]),
  'i8': (pa.int8(), [-128, -1, 0, 127]), 'u16': (pa.uint16(), [0, 255, 256, 65535]), 'u32': (pa.uint32(), [0, 1, 2 ** 31, 2 ** 32 - 1]),
  'i64': (pa.int64(), [-2 ** 63, -2049, -1, 0, 2 ** 63 - 2, 2 ** 63 - 1]), 'u64': (pa.uint64(), [0, 2 ** 63 - 1, 2 ** 63, 2 ** 64 - 1]),
  'text': (pa.string(), texts), 'long': (pa.large_string(), texts), 'fixed': (pa.binary(4), [b'\\0\\0\\0\\xff', b'\\xff\\0\\0\\0', b'abcd']),
  'money': (pa.decimal128(30, 2), [decimal.Decimal(d) for d in ['-1e25', '-0.01', '0', '1e25']]),
  'day': (pa.date32(), [-5, 0, 20000]), 'time': (pa.timestamp('us', 'UTC'), [-5, 0, 2 ** 50]), 'flag': (pa.bool_(), [True, False]),
  'items': (pa.list_(pa.int32()), [[], [None], [1], [1, None], [1, 2], [-1, 5], [2]]),
  'pair': (pa.struct([('a', pa.string()), ('b', pa.int32())]), [{'a': a, 'b': b} for a in ['x', 'xy', None] for b in [1, -1, None]]),
}
columns = {name: pa.array([random.choice(values + [None]) for _ in range(300)], type) for name, (type, values) in kinds.items()}
data = lance.write_dataset(pa.table({'id': pa.array(range(300), pa.int32()), **columns}), input['path'], max_rows_per_file=200)
result = [
  {'key': {'column': name, 'descending': down, 'nullsFirst': first},
   'ids': data.to_table(columns=['id'], order_by=[ColumnOrdering(name, not down, first), ColumnOrdering('id')])['id'].to_pylist()}
  for name in kinds for down in [False, True] for first in [False, True]]
`;

it('orders every type as Lance does', async () => {
  const path = tablePath();
  const orders = await runPython(LANCE, { path });
  const table = await (await testCatalog()).openPath(path);
  for (const { key, ids } of orders) {
    expect.soft((await idsIn(table, { orderBy: key })).join(), JSON.stringify(key)).toBe(ids.join());
    for (const limit of [40, 150])
      expect
        .soft((await idsIn(table, { orderBy: key, limit })).join(), JSON.stringify(key))
        .toBe(ids.slice(0, limit).join());
  }
});
