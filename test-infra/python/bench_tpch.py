"""TPC-H for packages/bench: its data, its queries, and DuckDB's runs on Parquet and through its Lance extension."""

import re
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import duckdb
import lance
import pyarrow as pa
import pyarrow.parquet as pq

TABLES = ["region", "nation", "supplier", "customer", "part", "partsupp", "orders", "lineitem"]


def connect(extension):
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    package = Path(find_spec(f"duckdb_extension_{extension}").origin).parent
    connection.execute(f"LOAD '{next(package.rglob('*.duckdb_extension'))}'")
    return connection


def make_data(job):
    """Each table as Parquet, and as Lance writes it."""
    generator = Path(sys.executable).with_name("tpchgen-cli")
    subprocess.run([generator, "parquet", "-s", str(job["scale"]), "--output-dir", job["data"]], check=True)
    for name in TABLES:
        file = pq.ParquetFile(f"{job['data']}/{name}.parquet")
        schema = pa.schema(field.with_type(pa.string()) if pa.types.is_string_view(field.type) else field for field in file.schema_arrow)
        batches = pa.RecordBatchReader.from_batches(schema, (batch.cast(schema) for batch in file.iter_batches()))
        lance.write_dataset(batches, f"{job['data']}/{name}.lance", mode="overwrite", data_storage_version="2.2")


def queries(_):
    """The extension's answers are of no use here: its own generator writes other addresses and comments."""
    return [sql for _, sql in connect("tpch").execute("FROM tpch_queries()").fetchall()]


def measure(job):
    connection = connect("lance") if job["format"] == "lance" else duckdb.connect()
    for name in TABLES:
        connection.execute(f"CREATE VIEW {name} AS FROM '{job['data']}/{name}.{job['format']}'")
    runs = []
    for sql in job["queries"]:
        start = time.perf_counter()
        rows = connection.execute(sql).to_arrow_table()
        ms = (time.perf_counter() - start) * 1000
        runs.append({"ms": ms, "rows": list(zip(*(column.to_pylist() for column in rows.columns)))})
    return {"runs": runs, "peakMiB": int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024}
