"""Measures pylance for packages/bench, and holds what the families of cases share.

A family's module, bench_FAMILY.py, has a dict CASES. Each entry gets a run ready; a run gives a function that gives its answer.
"""

import gc
import importlib
import os
import re
import shutil
import statistics
import time
from pathlib import Path

import lance
import pyarrow as pa
import pyarrow.compute as pc

# As in measure-process.ts.
MOST_REPEATS, REPEAT_SECONDS = 10, 1.5


def open_table(job, name):
    if "s3" in job:
        return lance.dataset(f"{job['s3']['root']}/{name}.lance", storage_options=job["s3"]["storage"])
    return lance.dataset(f"{job['data']}/{name}.lance")


def open_copy(job):
    return lance.dataset(f"{job['scratch']}/t.lance")


def read_arrow(job, name):
    return pa.ipc.open_file(pa.py_buffer(Path(f"{job['data']}/{name}.arrow").read_bytes())).read_all()


def summary(tables, column="id"):
    return [sum(len(table) for table in tables), sum(pc.sum(table[column]).as_py() for table in tables)]


def timed(work, answer=lambda _: None):
    def run():
        result = work()
        return lambda: answer(result)

    return run


def write(job, table):
    return lance.write_dataset(table, f"{job['scratch']}/t.lance", data_storage_version="2.2")


def report(start, end, answer, status):
    peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
    return {"ms": (end - start) * 1000, "span": [start * 1000, end * 1000], "peakMiB": peak, "answer": answer}


def copy_file(source, target):
    (os.link if Path(source).parent.name == "data" else shutil.copy2)(source, target)


def measure_once(job, prepare):
    shutil.rmtree(job["scratch"])
    Path(job["scratch"]).mkdir()
    if "copies" in job:
        shutil.copytree(f"{job['data']}/{job['copies']}.lance", f"{job['scratch']}/t.lance", copy_function=copy_file)
    run = prepare(job)
    gc.collect()
    start = time.time()
    answer_of = run()
    end, status = time.time(), Path("/proc/self/status").read_text()
    return report(start, end, answer_of(), status)


def measure(job):
    family = importlib.import_module(f"bench_{job['family']}")
    if job["name"] in getattr(family, "SELF_TIMED", {}):
        return family.SELF_TIMED[job["name"]](job)
    prepare = family.CASES.get(job["name"])
    if prepare is None:
        return None
    first = measure_once(job, prepare)
    if job["cold"]:
        return first
    began = time.time()
    second = measure_once(job, prepare)
    times = [second["ms"]]
    while len(times) < MOST_REPEATS and time.time() - began < REPEAT_SECONDS:
        times.append(measure_once(job, prepare)["ms"])
    return {**second, "firstMs": first["ms"], "ms": statistics.median(times[len(times) // 2 :])}
