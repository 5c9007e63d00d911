"""pylance's side of the benchmark's orders and scalar indices."""

from bench_pylance import open_table, timed
from lance.dataset import ColumnOrdering


def top(job):
    table = open_table(job, "documents")
    order = [ColumnOrdering(key["column"], not key["descending"]) for key in job["parameters"]["keys"]]
    return timed(
        lambda: table.to_table(order_by=order, limit=job["parameters"]["limit"]),
        lambda rows: ",".join(map(str, rows["id"].to_pylist())),
    )


CASES = {"topByNumber": top, "topByText": top}
