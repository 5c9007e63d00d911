"""pylance's side of the benchmark's writes."""

import pyarrow as pa
from bench_pylance import read_arrow, timed, write


def write_arrow(job, name):
    table = read_arrow(job, name)
    return timed(lambda: write(job, table))


def row_objects(start, count):
    return [
        {
            "id": id,
            "price": id % 9973 / 100,
            "text": f"item {id} of group {id % 97}",
            "vector": [(id * 31 + place * 17) % 1000 / 1000 for place in range(32)],
        }
        for id in range(start, start + count)
    ]


def from_rows(rows):
    types = {"id": pa.float64(), "price": pa.float64(), "text": pa.string(), "vector": pa.list_(pa.float32(), 32)}
    return pa.Table.from_pylist(rows, pa.schema(types))


def write_rows(job):
    rows = row_objects(0, 200_000)
    return timed(lambda: write(job, from_rows(rows)))


def append(job):
    table = write(job, from_rows(row_objects(0, 10)))
    appends = [row_objects(start, 10) for start in range(10, 3010, 10)]
    return timed(lambda: [table.insert(from_rows(rows)) for rows in appends])


CASES = {
    "writeVectors": lambda job: write_arrow(job, "vectors"),
    "writeRows": write_rows,
    "writeLineitem": lambda job: write_arrow(job, "lineitem"),
    "writeDocuments": lambda job: write_arrow(job, "documents"),
    "append": append,
}
