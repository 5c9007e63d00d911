// Files that pandas, pyarrow, DuckDB and Spark write with their default settings, and ours in their hands.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportFiles, openFiles } from '@pennon/files';
import { runPython, useService } from '@pennon/test-infra';
import * as arrow from 'apache-arrow';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { catalogWith, print, read, rowsOf } from './support.js';
import { ALL, COMMON, randomColumns } from './tables.js';

const folder = mkdtempSync(join(tmpdir(), 'pennon-others-'));
afterAll(() => rmSync(folder, { recursive: true }));

const SEEDS = [1, 2, 3];
const ROWS = 60;
const SHAPES = ['list', 'struct', 'map'];
const pick = (columns, names) => Object.fromEntries(names.split(' ').map((name) => [name, columns[name]]));

/** `typed` is for Parquet and Arrow. `flat` has what every writer of text can spell, and no text that one would change. */
const TABLES = SEEDS.map((seed) => {
  const typed = randomColumns(seed, COMMON, ROWS, SHAPES);
  typed.part = [new arrow.Utf8(), typed.id[1].map((id) => ['a b', 'c/d=50%', 'é'][id % 3n])];
  const flat = pick(typed, 'id bool int32 float64 day text');
  flat.text = [flat.text[0], flat.text[1].map((text) => (text === null ? null : `(${text})`))];
  return { seed, typed: rowsOf(typed), flat: rowsOf(flat), all: rowsOf(randomColumns(seed, ALL, ROWS, SHAPES)) };
});

const byId = (lines) => lines.toSorted((a, b) => JSON.parse(a).id - JSON.parse(b).id);
const linesOf = async (rows) => (await print(rows, 'jsonl')).toString().split('\n').slice(0, -1);

/** `path` holds these rows, if it is read as their types. With `types`, those are found without help. */
async function expectSame(path, rows, { types, ...options } = {}) {
  expect(byId((await read(path, { schema: rows.schema, ...options })).lines), path).toEqual(await linesOf(rows));
  if (types) expect((await read(path, options)).types, path).toMatchObject(types);
}

beforeAll(async () => {
  for (const { seed, typed, flat, all } of TABLES) {
    for (const [name, rows] of Object.entries({ typed, flat, all })) {
      writeFileSync(`${folder}/${name}${seed}.arrows`, await print(rows, 'arrow'));
      await exportFiles(rows, `${folder}/ours/${name}${seed}.parquet`, {
        compression: ['zstd', 'snappy', 'gzip'][seed - 1],
      });
    }
    await exportFiles(typed, `${folder}/ours/parts${seed}`, { partitionBy: ['part'] });
    await exportFiles(all, `${folder}/ours/all${seed}.arrow`);
    for (const name of ['csv', 'csv.gz', 'jsonl']) await exportFiles(flat, `${folder}/ours/flat${seed}.${name}`);
  }
});

const FLAT_TYPES = { id: 'int64', bool: 'bool', float64: 'float64', day: 'date32', text: 'string' };
const TYPED_TYPES = {
  int8: 'int8',
  int64: 'int64',
  float32: 'float32',
  binary: 'binary',
  wide: 'decimal128(38, 10)',
  part: 'string',
};

describe('pandas, pyarrow and DuckDB', () => {
  beforeAll(() =>
    runPython(
      `
      import duckdb, os, pandas as pd, pyarrow.csv, pyarrow.dataset as ds, pyarrow.feather, pyarrow.json, pyarrow.parquet as pq
      os.chdir(input["folder"])
      os.makedirs("back")
      def keep(name, table):
          with pa.ipc.new_stream(f"back/{name}.arrows", table.schema) as writer: writer.write_table(table)
      for n in input["seeds"]:
          typed, flat = (pa.ipc.open_stream(f"{name}{n}.arrows").read_all() for name in ["typed", "flat"])
          pq.write_table(typed, f"pyarrow{n}.parquet")
          pq.write_to_dataset(typed, f"pyarrow{n}-parts", partition_cols=["part"])
          pa.feather.write_feather(typed, f"pyarrow{n}.feather")
          pa.csv.write_csv(flat, f"pyarrow{n}.csv")
          frame = typed.to_pandas(types_mapper=pd.ArrowDtype)
          frame.to_parquet(f"pandas{n}.parquet")
          frame.to_parquet(f"pandas{n}-parts", partition_cols=["part"])
          frame = flat.to_pandas().set_index("id")
          frame.to_csv(f"pandas{n}.csv")
          frame.to_csv(f"pandas{n}.csv.zip")
          frame[["int32", "bool", "day"]].to_excel(f"pandas{n}.xlsx")
          frame[["int32", "bool", "text"]].reset_index().to_json(f"pandas{n}.json")
          duckdb.sql(f"COPY typed TO 'duckdb{n}.parquet'; COPY typed TO 'duckdb{n}-parts' (FORMAT parquet, PARTITION_BY part)")
          for name in ["csv", "csv.zst", "json"]: duckdb.sql(f"COPY flat TO 'duckdb{n}.{name}'")

          keep(f"pyarrow-all{n}", pq.read_table(f"ours/all{n}.parquet", page_checksum_verification=True))
          keep(f"pyarrow-arrow{n}", pa.feather.read_table(f"ours/all{n}.arrow"))
          keep(f"pyarrow-parts{n}", ds.dataset(f"ours/parts{n}", partitioning="hive").to_table())
          keep(f"pyarrow-jsonl{n}", pa.json.read_json(f"ours/flat{n}.jsonl"))
          lines, nulls = pa.csv.ParseOptions(newlines_in_values=True), pa.csv.ConvertOptions(strings_can_be_null=True)
          keep(f"pyarrow-csv{n}", pa.csv.read_csv(f"ours/flat{n}.csv.gz", parse_options=lines, convert_options=nulls))
          for name, source in dict(typed="typed{}.parquet", parts="parts{}/**/*.parquet", csv="flat{}.csv", jsonl="flat{}.jsonl").items():
              keep(f"duckdb-{name}{n}", duckdb.sql(f"FROM 'ours/{source.format(n)}'").to_arrow_table())
          assert len(duckdb.sql(f"FROM 'ours/all{n}.parquet' WHERE id >= 50").to_arrow_table()) == 10

      import datetime, openpyxl
      stamps = [pa.array([value], pa.timestamp(unit)) for value, unit in [(1_700_000_000_123_456_789, "ns"), (253402300799, "s")]]
      for name, columns in dict(nanos=[stamps[0]], far=[stamps[1]], both=[*stamps, pa.ListArray.from_arrays([0, 1], stamps[0])]).items():
          pq.write_table(pa.table(columns, list("abc")[:len(columns)]), f"int96-{name}.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
      old = pa.ipc.IpcWriteOptions(use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)
      with pa.ipc.new_stream("old stream", flat.schema, options=old) as writer: writer.write_table(flat)
      import numpy as np
      vectors = np.array([[0.5, 0.25] * 20, [1e-5, 2] * 20], np.float32)
      pd.DataFrame({"vector": list(vectors)}).to_csv("numpy.csv", index=False)
      pd.DataFrame({"vector": list(vectors)}).to_parquet("numpy.parquet")

      book = openpyxl.Workbook()
      book.active.title = "Cover"
      sheet = book.create_sheet("Sales")
      for row in [["Sales of March"], [], ["zip", "code", "price", "sold", "at", "took", "sum"],
                  [1067, "12", 0.1 + 0.2, datetime.date(2024, 3, 1), datetime.datetime(2024, 3, 1, 9, 30, 1), datetime.timedelta(hours=26), "=C4*2"],
                  [80331, "1.10", "#DIV/0!", datetime.date(1900, 1, 2), datetime.datetime(2024, 3, 2), datetime.time(8, 5), None]]: sheet.append(row)
      for cell in ["A4", "A5"]: sheet[cell].number_format = "00000"
      sheet.merge_cells("A1:C1")
      book.create_sheet("Other").append(["n"]); book["Other"].append([1])
      book.save("sales.xlsx")
      book["Cover"]["B2"] = "Annual report"
      book.save("covered.xlsx")
      `,
      { folder, seeds: SEEDS },
      'files',
    ),
  );

  it.each(TABLES)('write what we read (seed $seed)', async ({ seed, typed, flat }) => {
    for (const writer of ['pandas', 'pyarrow', 'duckdb']) {
      for (const end of ['.parquet', '-parts'])
        await expectSame(`${folder}/${writer}${seed}${end}`, typed, { types: TYPED_TYPES });
      await expectSame(`${folder}/${writer}${seed}.csv`, flat, { types: FLAT_TYPES });
    }
    await expectSame(`${folder}/pyarrow${seed}.feather`, typed, { types: TYPED_TYPES });
    for (const name of ['pandas#.csv.zip', 'duckdb#.csv.zst', 'duckdb#.json'])
      await expectSame(`${folder}/${name.replace('#', seed)}`, flat, { types: FLAT_TYPES });
    const { rows } = await read(`${folder}/flat${seed}.arrows`);
    expect((await read(`${folder}/pandas${seed}.xlsx`)).rows).toEqual(
      rows.map((row) => pick(row, 'id int32 bool day')),
    );
    expect((await read(`${folder}/pandas${seed}.json`)).rows).toEqual(
      rows.map((row) => pick(row, 'id int32 bool text')),
    );
  });

  it.each(TABLES)('read what we write (seed $seed)', async ({ seed, typed, flat, all }) => {
    const expected = { all, arrow: all, typed, parts: typed, csv: flat, jsonl: flat };
    for (const name of 'pyarrow-all pyarrow-arrow pyarrow-parts pyarrow-csv pyarrow-jsonl duckdb-typed duckdb-parts duckdb-csv duckdb-jsonl'.split(
      ' ',
    ))
      await expectSame(`${folder}/back/${name}${seed}.arrows`, expected[name.split('-')[1]]);
  });

  it('INT96 has nanoseconds where its column needs them', async () => {
    const [nanos, far] = ['2023-11-14T22:13:20.123456789', '9999-12-31T23:59:59.000000'];
    for (const usesKernels of [true, false])
      expect((await read(`${folder}/int96-both.parquet`, {}, { usesKernels })).rows).toEqual([
        { a: nanos, b: far, c: [nanos] },
      ]);
    await expect(read([`${folder}/int96-nanos.parquet`, `${folder}/int96-far.parquet`])).rejects.toThrow(
      'out of range',
    );
  });

  it('an old Arrow stream needs no name', () => expectSame(`${folder}/old stream`, TABLES.at(-1).flat));

  it("NumPy's arrays in cells are vectors", async () => {
    const { rows } = await read(`${folder}/numpy.csv`, { properties: { 'vector.arrow.fixed-size-list.size': '40' } });
    expect(rows.map(({ vector }) => vector.slice(-2))).toEqual([
      [0.5, 0.25],
      [0.00001, 2],
    ]);
  });

  it("Parquet's lists of floats become vectors", async () => {
    const properties = { 'vector.arrow.fixed-size-list.size': '40' };
    const table = await (await catalogWith()).createTable('t', await openFiles(`${folder}/numpy.parquet`), {
      properties,
    });
    expect((await table.scan().toArray())[0].vector).toEqual(
      Float32Array.from({ length: 40 }, (_, at) => (at % 2 ? 0.25 : 0.5)),
    );
  });

  it('a workbook keeps what its cells are', async () => {
    const path = `${folder}/sales.xlsx`;
    const { rows, notices } = await read(path);
    expect(rows).toEqual([
      {
        zip: '01067',
        code: '12',
        price: 0.3,
        sold: '2024-03-01',
        at: '2024-03-01T09:30:01.000000',
        took: '26:00:00',
        sum: null,
      },
      {
        zip: '80331',
        code: '1.10',
        price: null,
        sold: '1900-01-02',
        at: '2024-03-02T00:00:00.000000',
        took: '08:05:00',
        sum: null,
      },
    ]);
    expect(notices.join()).toMatch(
      /sheet 'Sales': only this sheet.*G4 has no stored result.*A1:C1 are merged.*line 3: taken as the header/,
    );
    for (const sheet of ['other', '3']) expect((await read(path, { sheet })).rows).toEqual([{ n: 1 }]);
    await expect(openFiles(`${folder}/covered.xlsx`)).rejects.toThrow('may be only a cover');
    await expect(openFiles(path, { sheet: 'Costs' })).rejects.toThrow("It has 'Cover', 'Sales', 'Other'");
  });
});

describe('Spark', () => {
  const [{ typed, flat }] = TABLES;
  beforeAll(async () => {
    const rare = pick(randomColumns(1, ALL, 9), 'id uuid half uint8 uint32 uint64 hash seconds date64 span nothing');
    await exportFiles(rowsOf(rare), `${folder}/ours/rare.parquet`);
    await runPython(
      `
      from pyspark.sql import SparkSession
      spark = SparkSession.builder.remote(input["address"]).create()
      spark.conf.set("spark.sql.session.timeZone", "UTC")
      at = "file://" + input["folder"]
      typed = spark.read.parquet(f"{at}/ours/parts1")
      typed.coalesce(1).write.partitionBy("part").parquet(f"{at}/spark-parts")
      flat = spark.read.options(header=True, inferSchema=True, multiLine=True, escape='"').csv(f"{at}/ours/flat1.csv.gz")
      flat.write.csv(f"{at}/spark-csv")
      spark.read.json(f"{at}/ours/flat1.jsonl").write.json(f"{at}/spark-json")
      assert len(spark.read.parquet(f"{at}/ours/rare.parquet").collect()) == 9
      spark.stop()
      `,
      { folder, address: await useService('spark') },
      'spark',
    );
  });

  it('reads what we write, and writes what we read', async () => {
    await expectSame(`${folder}/spark-parts`, typed, { types: TYPED_TYPES });
    await expectSame(`${folder}/spark-json`, flat, { types: FLAT_TYPES });
    await expectSame(`${folder}/spark-csv`, flat, { headerLine: 0 });
    await expect(openFiles(`${folder}/spark-csv`)).rejects.toThrow('--header-line 0');
  });
});
