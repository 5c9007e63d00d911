"""pylance's side of the benchmark's orders and scalar indices."""

from bench_pylance import open_copy, open_table, timed
from lance.dataset import ColumnOrdering


def top(job):
    table = open_table(job, "documents")
    order = [ColumnOrdering(key["column"], not key["descending"]) for key in job["parameters"]["keys"]]
    return timed(
        lambda: table.to_table(order_by=order, limit=job["parameters"]["limit"]),
        lambda rows: ",".join(map(str, rows["id"].to_pylist())),
    )


def index(job, table):
    table.create_scalar_index(job["parameters"]["column"], job["parameters"]["type"].upper())


def counts(job, table):
    return [table.count_rows(where) for where in job["parameters"]["filters"]]


def build(job):
    table = open_copy(job)
    return timed(lambda: index(job, table), lambda _: counts(job, table))


def query(job):
    table = open_copy(job)
    index(job, table)
    counts(job, table)
    return timed(lambda: counts(job, table), lambda found: found)


CASES = {
    "topByNumber": top,
    "topByText": top,
    "labelBuild": build,
    "labelQuery": query,
    "ngramBuild": build,
    "ngramQuery": query,
}
