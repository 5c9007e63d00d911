"""pylance's side of the benchmark's vector searches."""

import json
from pathlib import Path

from bench_pylance import open_copy, open_table, timed


def queries_of(job, name):
    return json.loads(Path(f"{job['data']}/{name}.json").read_text())


def search(table, queries, **settings):
    nearest = [{"column": "vector", "q": vector, "k": 10, **settings} for vector in queries["vectors"]]
    return [table.to_table(columns=["id", "_distance"], nearest=each)["id"].to_pylist() for each in nearest]


def probe(job, table, queries):
    probing = job["parameters"]["probing"]
    return search(table, queries, nprobes=probing["nprobes"], refine_factor=probing["refineFactor"])


def recall(queries, found):
    return sum(len(set(ids) & set(true)) for ids, true in zip(found, queries["nearest"])) / (10 * len(found))


def exact(job):
    table, queries = open_table(job, "vectors"), queries_of(job, "vectors")
    del queries["vectors"][job["parameters"]["queries"] :]
    return timed(lambda: search(table, queries), lambda found: found)


def ivf_query(job):
    table, queries = open_table(job, "indexed"), queries_of(job, "clustered")
    probe(job, table, queries)
    return timed(lambda: probe(job, table, queries), lambda found: recall(queries, found))


def ivf_build(job):
    table = open_copy(job)
    queries, index = queries_of(job, "clustered"), job["parameters"]["index"]
    settings = {"num_partitions": index["numPartitions"], "num_sub_vectors": index["numSubVectors"]}
    return timed(
        lambda: table.create_index("vector", "IVF_PQ", **settings),
        lambda _: recall(queries, probe(job, table, queries)),
    )


CASES = {"nearest": exact, "ivfQuery": ivf_query, "ivfBuild": ivf_build}
