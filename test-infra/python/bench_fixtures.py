"""The data of packages/bench, written by Lance. Each function fills the folder that it is given."""

import importlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import lance
import lance.namespace
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

DIMENSION = 128
BATCH_ROWS = 65_536


def vector_table(values):
    column = pa.FixedSizeListArray.from_arrays(pa.array(values.reshape(-1)), DIMENSION)
    return pa.table({"id": np.arange(len(values)), "vector": column})


def write_lance(table, path):
    shutil.rmtree(path, ignore_errors=True)
    return lance.write_dataset(table, path, data_storage_version="2.2")


def write_both(table, data, name):
    write_lance(table, f"{data}/{name}.lance")
    with pa.ipc.new_file(f"{data}/{name}.arrow", table.schema) as writer:
        writer.write_table(table, max_chunksize=BATCH_ROWS)


def write_queries(values, queries, data, name):
    lengths = np.einsum("ij,ij->i", values, values)
    nearest = [np.argsort(lengths - 2 * values @ query)[:10].tolist() for query in queries]
    Path(f"{data}/{name}.json").write_text(json.dumps({"vectors": queries.tolist(), "nearest": nearest}))


def uniform(rows, seed):
    return np.random.default_rng(seed).random((rows, DIMENSION), np.float32)


def vectors(data):
    values = uniform(1_000_000, 1)
    write_both(vector_table(values), data, "vectors")
    write_queries(values, uniform(5, 2), data, "vectors")


def lineitem(data):
    generator = Path(sys.executable).with_name("tpchgen-cli")
    subprocess.run([generator, "parquet", "-s", "1", "--tables", "lineitem", "--output-dir", data], check=True)
    table = pq.read_table(f"{data}/lineitem.parquet")
    plain = [field.with_type(pa.string()) if pa.types.is_string_view(field.type) else field for field in table.schema]
    write_both(table.cast(pa.schema(plain)).combine_chunks(), data, "lineitem")
    Path(f"{data}/lineitem.parquet").unlink()


def lists_of(values, size):
    return pa.ListArray.from_arrays(np.arange(0, len(values) + 1, size, dtype=np.int32), values)


def documents(data):
    """Keys are unique and shuffled. Words are w0 to w4999 and tags t0 to t49, all drawn evenly."""
    rows, random = 1_000_000, np.random.default_rng(5)

    def drawn(letter, kinds, each):
        names = pa.array([f"{letter}{number}" for number in range(kinds)])
        return lists_of(names.take(random.integers(kinds, size=rows * each, dtype=np.int16)), each)

    columns = {
        "id": np.arange(rows),
        "key": pa.array([f"key-{number:07}" for number in random.permutation(rows).tolist()]),
        "title": pc.binary_join(drawn("w", 5000, 5), " "),
        "body": pc.binary_join(drawn("w", 5000, 40), " "),
        "number": random.random(rows),
        "tags": drawn("t", 50, 2),
    }
    write_both(pa.table(columns), data, "documents")


def clustered(data):
    """1,000 clusters that vary in 24 directions, as embeddings vary in far fewer than they have."""
    random = np.random.default_rng(3)
    centres, directions = random.normal(size=(1000, 24)), random.normal(size=(24, DIMENSION))
    points = centres[random.integers(1000, size=250_200)] + 0.5 * random.normal(size=(250_200, 24))
    points = (points @ directions).astype(np.float32)
    values, queries = points[:250_000], points[250_000:]
    write_lance(vector_table(values), f"{data}/clustered.lance")
    indexed = write_lance(vector_table(values), f"{data}/indexed.lance")
    indexed.create_index("vector", "IVF_PQ", num_partitions=256, num_sub_vectors=16)
    write_queries(values, queries, data, "clustered")


def namespace(data):
    client = lance.namespace.DirectoryNamespace(root=f"{data}/namespace")
    lance.write_dataset(pa.table({"at": [0]}), namespace_client=client, table_id=["many", "t0"])


def s3(bucket):
    table = vector_table(uniform(200_000, 4))
    lance.write_dataset(table, f"{bucket['root']}/vectors.lance", storage_options=bucket["storage"])


def make(job):
    """A fixture is a function here, or in the module of the one family that needs it."""
    fill = globals().get(job["fixture"]) or getattr(importlib.import_module(f"bench_{job['family']}"), job["fixture"])
    fill(job["data"])
