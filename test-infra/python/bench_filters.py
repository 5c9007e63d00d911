"""pylance's side of the benchmark's filters, and the table of the sweep."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from bench_fixtures import lists_of, write_lance
from bench_pylance import open_table, timed


def typed(data):
    """A million rows with a column of each type."""
    rows, random = 1_000_000, np.random.default_rng(6)

    def named(letter, kinds, count=rows):
        return pa.array([f"{letter}{number}" for number in range(kinds)]).take(random.integers(kinds, size=count))

    def integers(limit, type, count=rows):
        return pa.array(random.integers(limit, size=count), type)

    def with_nulls(values):
        return pc.if_else(random.random(rows) < 0.2, None, values)

    def joined(*parts):
        texts = [part if isinstance(part, str) else part.cast(pa.string()) for part in parts]
        return pc.binary_join_element_wise(*texts, "")

    key = pa.array([f"key-{number:07}" for number in random.permutation(rows).tolist()])
    i32, flag = integers(100_000, pa.int32()), pa.array(random.random(rows) < 0.5)
    day = pa.array(random.integers(18_262, 20_089, size=rows), pa.int32()).cast(pa.date32())
    micros = pa.array(random.integers(1_577_836_800, 1_735_689_600, size=rows) * 1_000_000)
    doc = joined(
        '{"kind":"', named("t", 50), '","n":', i32, ',"ok":', flag, ',"score":0.', i32,
        ',"tags":["', named("t", 50), '","', named("t", 50),
        '"],"user":{"age":', integers(100, pa.int32()), ',"name":"', named("t", 50), '"}}',
    )  # fmt: skip
    columns = {
        "i8": integers(100, pa.int8()),
        "i32": i32,
        "i64": random.permutation(rows),
        "u64": integers(10**10, pa.uint64()),
        "f32": random.random(rows, np.float32),
        "f64": random.random(rows),
        "price": pa.array(random.integers(100_000, size=rows) / 100).cast(pa.decimal128(12, 2)),
        "flag": flag,
        "maybe": with_nulls(integers(100_000, pa.int32())),
        "day": day,
        "ts": micros.cast(pa.timestamp("us")),
        "zoned": micros.cast(pa.timestamp("us", "America/New_York")),
        "key": key,
        "bytes": key.cast(pa.binary()),
        "kind": named("t", 50),
        "note": with_nulls(named("t", 50_000)),
        "digits": integers(10**6, pa.int32()).cast(pa.string()),
        "iso": day.cast(pa.string()),
        "title": pc.binary_join(lists_of(named("w", 5000, 5 * rows), 5), " "),
        "accented": pc.binary_join(lists_of(named("É", 5000, 5 * rows), 5), " "),
        "tags": lists_of(named("t", 50, 2 * rows), 2),
        "counts": lists_of(integers(100, pa.int64(), 4 * rows), 4),
        "pairs": pa.MapArray.from_arrays(np.arange(rows + 1, dtype=np.int32), named("t", 50), integers(100, pa.int64())),
        "box": pa.StructArray.from_arrays([integers(100, pa.int32())], ["x"]),
        "doc": pa.ExtensionArray.from_storage(pa.json_(), doc),
    }
    write_lance(pa.table(columns), f"{data}/typed.lance")


def count(job):
    table = open_table(job, "documents")
    return timed(lambda: table.count_rows(job["parameters"]), lambda rows: rows)


CASES = dict.fromkeys(["likeBody", "lowerTitle", "hasTag", "keyIn", "keyEquals"], count)
