"""pylance's side of the benchmark's filters."""

from bench_pylance import open_table, timed


def count(job):
    table = open_table(job, "documents")
    return timed(lambda: table.count_rows(job["parameters"]), lambda rows: rows)


CASES = dict.fromkeys(["likeBody", "lowerTitle", "hasTag", "keyIn", "keyEquals"], count)
