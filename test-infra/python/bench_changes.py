"""pylance's side of the benchmark's changes, index builds and compactions, and their fixtures."""

import shutil

import lance
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from bench_pylance import open_copy, read_arrow, timed


def write_changes(data, name, rows):
    """Half are documents from all over the table, and half are new."""
    picked = read_arrow({"data": data}, "documents").take(np.random.default_rng(6).choice(1_000_000, rows, replace=False))
    is_new = pa.array(np.arange(rows) % 2 == 0)
    ids = pc.if_else(is_new, pc.add(picked["id"], 1_000_000), picked["id"])
    keys = pc.if_else(is_new, pc.replace_substring(picked["key"], "key-0", "key-1"), picked["key"])
    table = picked.set_column(0, "id", ids).set_column(1, "key", keys).combine_chunks()
    with pa.ipc.new_file(f"{data}/{name}.arrow", table.schema) as writer:
        writer.write_table(table, max_chunksize=65_536)


def write_table(data, name, table, **options):
    return lance.write_dataset(table, f"{data}/{name}.lance", data_storage_version="2.2", **options)


def copy_documents(data, name):
    return lance.dataset(shutil.copytree(f"{data}/documents.lance", f"{data}/{name}.lance"))


def few_changes(data):
    write_changes(data, "few_changes", 1000)


def many_changes(data):
    write_changes(data, "many_changes", 400_000)


def indexed_documents(data):
    table = copy_documents(data, "indexed_documents")
    for column in ["id", "key"]:
        table.create_scalar_index(column, "BTREE")


def kinds(data):
    random = np.random.default_rng(7)
    tags = pa.array([f"t{number}" for number in range(50)]).take(random.integers(50, size=1_000_000))
    write_table(data, "kinds", pa.table({"tag": tags, "shop": random.integers(10_000, size=1_000_000)}))


def fragmented(data):
    write_table(data, "fragmented", read_arrow({"data": data}, "documents"), max_rows_per_file=5000)


def tailed(data):
    documents = read_arrow({"data": data}, "documents")
    write_table(data, "tailed", documents[:900_000])
    write_table(data, "tailed", documents[900_000:950_000], mode="append", max_rows_per_file=1000)


def worn(data):
    copy_documents(data, "worn").delete("number < 0.2")


def prepare(job):
    table, change = open_copy(job), job["parameters"]
    match change["kind"]:
        case "upsert":
            source = read_arrow(job, change["source"])
            upsert = table.merge_insert(change["on"]).when_matched_update_all().when_not_matched_insert_all()
            return timed(lambda: upsert.execute(source))
        case "delete":
            return timed(lambda: table.delete(change["where"]))
        case "update":
            return timed(lambda: table.update(change["set"], where=change["where"]))
        case "addColumn":
            return timed(lambda: table.add_columns({change["name"]: change["sql"]}))
        case "index":
            column, kind = change["column"], change["type"].upper()
            return timed(lambda: table.create_scalar_index(column, kind), lambda _: table.count_rows(change["where"]))
        case "optimize":
            return timed(table.optimize.compact_files)


NAMES = """upsertById upsertByKey upsertByBoth upsertByIndexedId upsertByIndexedKey upsertMany deleteScattered deleteTogether
deleteHalf updateScattered updateTogether addColumn btreeKey btreeTitle btreeNumber btreeId bitmapTag bitmapShop optimizeSmall
optimizeTail optimizeWorn"""
CASES = dict.fromkeys(NAMES.split(), prepare)
