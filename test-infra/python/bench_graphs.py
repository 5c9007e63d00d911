"""pylance's side of the benchmark's HNSW and RaBitQ indices, and their fixture."""

import json
from pathlib import Path

import numpy as np
from bench_fixtures import DIMENSION, vector_table, write_lance
from bench_pylance import open_copy, open_table, timed
from bench_vectors import queries_of, recall

ROWS = 40_000
INDICES = {
    "hnsw_sq": ("IVF_HNSW_SQ", {"num_partitions": 1}),
    "hnsw_pq": ("IVF_HNSW_PQ", {"num_partitions": 1, "num_sub_vectors": 16, "ef_construction": 60, "max_iters": 10}),
    "rq": ("IVF_RQ", {"num_partitions": 32, "num_bits": 5}),
}


def embeddings(data):
    """Clusters that overlap, in 24 directions, so that a search has to work for its recall."""
    random = np.random.default_rng(5)
    centres, directions = random.normal(size=(100, 24)), random.normal(size=(24, DIMENSION))
    points = centres[random.integers(100, size=ROWS + 200)] + random.normal(size=(ROWS + 200, 24))
    points = (points @ directions).astype(np.float32)
    values, queries = points[:ROWS], points[ROWS:]
    write_lance(vector_table(values), f"{data}/embeddings.lance")
    for name, (kind, settings) in INDICES.items():
        write_lance(vector_table(values), f"{data}/{name}.lance").create_index("vector", kind, **settings)
    distances = (values.astype(np.float64) ** 2).sum(1) - 2 * queries.astype(np.float64) @ values.T
    for name, step in (("embeddings", 1), ("embeddings_filtered", 4)):
        nearest = step * np.argsort(distances[:, ::step])[:, :10]
        Path(f"{data}/{name}.json").write_text(json.dumps({"vectors": queries.tolist(), "nearest": nearest.tolist()}))


def probe(table, probing, queries):
    names = {"nprobes": "nprobes", "ef": "ef", "refineFactor": "refine_factor"}
    settings = {names[key]: value for key, value in probing.items() if key in names}
    scan = {"columns": ["id", "_distance"], "filter": probing.get("where"), "prefilter": True}
    nearest = [{"column": "vector", "q": vector, "k": 10, **settings} for vector in queries["vectors"]]
    return [table.to_table(nearest=each, **scan)["id"].to_pylist() for each in nearest]


def query(job):
    table, probing = open_table(job, job["parameters"]["table"]), job["parameters"]["probing"]
    queries = queries_of(job, "embeddings_filtered" if "where" in probing else "embeddings")
    probe(table, probing, queries)
    return timed(lambda: probe(table, probing, queries), lambda found: recall(queries, found))


def build(job):
    table, queries, index = open_copy(job), queries_of(job, "embeddings"), job["parameters"]["index"]
    bits = {"num_bits": index["numBits"]} if "numBits" in index else {}
    return timed(
        lambda: table.create_index("vector", index["type"].upper(), num_partitions=index["numPartitions"], **bits),
        lambda _: recall(queries, probe(table, job["parameters"]["probing"], queries)),
    )


def many_nearest(job):
    table, queries = open_table(job, "embeddings"), queries_of(job, "embeddings")
    nearest = {"column": "vector", "q": np.array(queries["vectors"], dtype=np.float32), "k": 10}
    return timed(
        lambda: table.to_table(columns=["id", "_distance"], nearest=nearest),
        lambda found: recall(queries, found["id"].to_numpy().reshape(-1, 10)),
    )


CASES = {
    **dict.fromkeys(["hnswSqQuery", "hnswSqFiltered", "hnswPqQuery", "rqQuery"], query),
    **dict.fromkeys(["hnswSqBuild", "rqBuild"], build),
    "manyNearest": many_nearest,
}
