"""The cases of packages/bench for pylance. Each gets a run ready; a run gives a function that gives its answer."""

import gc
import json
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import lance
import lance.namespace
import pyarrow as pa
import pyarrow.compute as pc


def open_table(job, name):
    if "s3" in job:
        return lance.dataset(f"{job['s3']['root']}/{name}.lance", storage_options=job["s3"]["storage"])
    return lance.dataset(f"{job['data']}/{name}.lance")


def summary(tables, column="id"):
    return [sum(len(table) for table in tables), sum(pc.sum(table[column]).as_py() for table in tables)]


def timed(work, answer=lambda _: None):
    def run():
        result = work()
        return lambda: answer(result)

    return run


def write(job, table):
    return lance.write_dataset(table, f"{job['scratch']}/t.lance", data_storage_version="2.2")


def write_arrow(job, name):
    table = pa.ipc.open_file(pa.py_buffer(Path(f"{job['data']}/{name}.arrow").read_bytes())).read_all()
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
    appends = [row_objects(start, 10) for start in range(10, 10_010, 10)]
    return timed(lambda: [table.insert(from_rows(rows)) for rows in appends])


def scan(job, name, column, where=None):
    table = open_table(job, name)
    return timed(lambda: table.to_table(filter=where), lambda found: summary([found], column))


def take(job):
    table = open_table(job, "vectors")
    return timed(lambda: [table.take(rows) for rows in job["takes"]], summary)


def reopen(job):
    session = lance.Session()

    def work():
        for _ in range(2000):
            table = lance.dataset(f"{job['data']}/vectors.lance", session=session)
        return table

    return timed(work, lambda table: table.count_rows())


def list_tables(job):
    from lance_namespace import ListTablesRequest

    client = lance.namespace.DirectoryNamespace(root=f"{job['data']}/namespace")
    request = ListTablesRequest(id=["many"])
    return timed(lambda: [client.list_tables(request) for _ in range(10)], lambda pages: len(pages[-1].tables))


def queries_of(job, name):
    return json.loads(Path(f"{job['data']}/{name}.json").read_text())


def search(table, queries, **settings):
    nearest = [{"column": "vector", "q": vector, "k": 10, **settings} for vector in queries["vectors"]]
    return [table.to_table(columns=["id", "_distance"], nearest=each)["id"].to_pylist() for each in nearest]


def probe(job, table, queries):
    return search(table, queries, nprobes=job["probing"]["nprobes"], refine_factor=job["probing"]["refineFactor"])


def recall(queries, found):
    return sum(len(set(ids) & set(true)) for ids, true in zip(found, queries["nearest"])) / (10 * len(found))


def exact(job):
    table, queries = open_table(job, "vectors"), queries_of(job, "vectors")
    return timed(lambda: search(table, queries), lambda found: found)


def ivf_query(job):
    table, queries = open_table(job, "indexed"), queries_of(job, "clustered")
    probe(job, table, queries)
    return timed(lambda: probe(job, table, queries), lambda found: recall(queries, found))


def ivf_build(job):
    table = lance.dataset(shutil.copytree(f"{job['data']}/clustered.lance", f"{job['scratch']}/t.lance"))
    queries, index = queries_of(job, "clustered"), job["index"]
    settings = {"num_partitions": index["numPartitions"], "num_sub_vectors": index["numSubVectors"]}
    return timed(
        lambda: table.create_index("vector", "IVF_PQ", **settings),
        lambda _: recall(queries, probe(job, table, queries)),
    )


FIRST_ROW = """
import json, sys, time
start = time.time()
import lance
import lance.namespace
answer = lance.dataset(sys.argv[1]).to_table(limit=1).to_pylist()[0]["id"]
print(json.dumps([start, time.time(), answer, open("/proc/self/status").read()]))
"""


def first_row(job):
    """This process has imported Lance already."""
    command = [sys.executable, "-c", FIRST_ROW, f"{job['data']}/vectors.lance"]
    return report(*json.loads(subprocess.check_output(command)))


CASES = {
    "writeVectors": lambda job: write_arrow(job, "vectors"),
    "writeRows": write_rows,
    "writeLineitem": lambda job: write_arrow(job, "lineitem"),
    "scanVectors": lambda job: scan(job, "vectors", "id"),
    "scanLineitem": lambda job: scan(job, "lineitem", "l_orderkey"),
    "filterLineitem": lambda job: scan(job, "lineitem", "l_orderkey", job["filter"]),
    "takeOne": take,
    "takeHundred": take,
    "append": append,
    "open": reopen,
    "list": list_tables,
    "nearest": exact,
    "ivfQuery": ivf_query,
    "ivfBuild": ivf_build,
    "s3Scan": lambda job: scan(job, "vectors", "id"),
    "s3Take": take,
}


def report(start, end, answer, status):
    peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
    return {"ms": (end - start) * 1000, "span": [start * 1000, end * 1000], "peakMiB": peak, "answer": answer}


def measure_once(job):
    run = CASES[job["name"]](job)
    gc.collect()
    start = time.time()
    answer_of = run()
    return report(start, time.time(), answer_of(), Path("/proc/self/status").read_text())


def measure(job):
    if job["name"] == "firstRow":
        return first_row(job)
    if not job["cold"]:
        measure_once(job)
        shutil.rmtree(f"{job['scratch']}/t.lance", ignore_errors=True)
    return measure_once(job)
