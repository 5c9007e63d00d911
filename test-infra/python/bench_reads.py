"""pylance's side of the benchmark's reads."""

import json
import subprocess
import sys

import lance
import lance.namespace
from bench_pylance import open_table, report, summary, timed


def scan(job, name, column, where=None):
    table = open_table(job, name)
    return timed(lambda: table.to_table(filter=where), lambda found: summary([found], column))


def take(job):
    table = open_table(job, "vectors")
    return timed(lambda: [table.take(rows) for rows in job["parameters"]], summary)


def take_newest(job):
    table = open_table(job, "vectors")

    def one(rows):
        table.checkout_latest()
        return table.take(rows)

    return timed(lambda: [one(rows) for rows in job["parameters"]], summary)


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
    "scanVectors": lambda job: scan(job, "vectors", "id"),
    "scanLineitem": lambda job: scan(job, "lineitem", "l_orderkey"),
    "scanDocuments": lambda job: scan(job, "documents", "id"),
    "filterLineitem": lambda job: scan(job, "lineitem", "l_orderkey", job["parameters"]),
    "takeOne": take,
    "takeOneNewest": take_newest,
    "takeHundred": take,
    "open": reopen,
    "openRemembered": reopen,
    "list": list_tables,
    "s3Scan": lambda job: scan(job, "vectors", "id"),
    "s3Take": take,
    "s3TakeNewest": take_newest,
}

SELF_TIMED = {"firstRow": first_row}
