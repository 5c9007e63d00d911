"""The files that the benchmark loads, and pyarrow with pylance loading them, in a process of their own."""

import json
import subprocess
import sys
import time
from pathlib import Path

import bench_fixtures
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as csv
import pyarrow.parquet as pq
from bench_pylance import report


def table_of(data, name):
    if not Path(data, f"{name}.done").exists():
        getattr(bench_fixtures, name)(data)
        Path(data, f"{name}.done").touch()
    return pa.ipc.open_file(pa.memory_map(f"{data}/{name}.arrow")).read_all()


def files(data):
    """As pyarrow and Python write them by default. CSV has no lists, so there the tags are one text."""
    folder = Path(data, "files")
    folder.mkdir(exist_ok=True)
    documents = table_of(data, "documents")
    pq.write_table(documents, folder / "documents.parquet")
    flat = documents.drop_columns("tags").append_column("tags", pc.binary_join(documents["tags"], " "))
    csv.write_csv(flat, folder / "documents.csv")
    with open(folder / "documents.jsonl", "w") as lines:
        for batch in documents.to_batches():
            lines.writelines(json.dumps(row) + "\n" for row in batch.to_pylist())
    lineitem = table_of(data, "lineitem").slice(0, 2_000_000)
    csv.write_csv(lineitem, folder / "lineitem.csv")
    pq.write_table(lineitem, folder / "lineitem.parquet", compression="zstd")


LOAD = """
import importlib, sys
import lance
source, table, module, function = sys.argv[1:]
rows = getattr(importlib.import_module(module), function)(source)
lance.write_dataset(rows, table, data_storage_version="2.2")
print(open("/proc/self/status").read())
"""
READERS = {".csv": ["pyarrow.csv", "read_csv"], ".jsonl": ["pyarrow.json", "read_json"], ".parquet": ["pyarrow.parquet", "read_table"]}


def load(job):
    source = Path(job["data"], "files", job["parameters"])
    start = time.time()
    command = [sys.executable, "-c", LOAD, source, f"{job['scratch']}/t.lance", *READERS[source.suffix]]
    status = subprocess.check_output(command, text=True)
    return report(start, time.time(), None, status)


SELF_TIMED = dict.fromkeys(["loadCsv", "loadJsonLines", "loadParquet", "loadLineitemCsv", "loadLineitemParquet"], load)
