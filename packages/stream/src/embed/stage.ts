import { isPennonError, PennonError } from '@pennon/core';
import type { SettingValues } from '@pennon/core/adapter';
import {
  allocateBitmap,
  bytesOf,
  type ColumnBatch,
  concatBatches,
  fixedSizeListData,
  fixedWidthData,
  invalidInput,
  isText,
  Limiter,
  runAhead,
  setBit,
  sliceBatch,
  toValues,
  typeName,
  untilAborted,
} from '@pennon/core/internal';
import { type Data, DataType, Field, FixedSizeList, Float32, Schema } from 'apache-arrow';
import { columnIndex } from '../columns.js';
import { asError } from '../events.js';
import { type RetryPolicy, withRetries } from '../retry.js';
import { EMBEDDING_SETTINGS, settingsOf } from '../settings.js';
import type { BatchCall, Rows } from '../sink/batch.js';
import type { Embedder, EmbeddingOptions } from './embedder.js';

type Text = string | null;

/** Adds a column of vectors to rows. One stage's batches share its limit on requests. */
export class EmbeddingStage {
  private readonly embedder: Embedder;
  private readonly settings: SettingValues<typeof EMBEDDING_SETTINGS>;
  private readonly requests: Limiter;
  /** The text that showed the length of the vectors, so that it is not paid for twice. */
  private probe: { readonly text: string; readonly vector: ArrayLike<number> } | undefined;

  constructor(
    options: EmbeddingOptions,
    private readonly retries: RetryPolicy,
  ) {
    this.settings = settingsOf(EMBEDDING_SETTINGS, options, ['embedder'], 'embedding');
    if (typeof options.embedder?.embed !== 'function') throw invalidInput("'embedding' needs an 'embedder'");
    this.embedder = options.embedder;
    this.requests = new Limiter(this.settings.concurrency);
  }

  /** The columns of a table that its rows bring themselves. */
  inputOf(table: Schema): Schema {
    const vector = this.vectorFieldOf(table);
    return new Schema(
      table.fields.filter((field) => field !== vector),
      table.metadata,
    );
  }

  vectorFieldOf(table: Schema): Field<FixedSizeList> {
    const field = table.fields[columnIndex(table, this.settings.vectorColumn, 'vectorColumn')];
    if (DataType.isFixedSizeList(field.type) && DataType.isFloat(field.type.valueType)) return field;
    throw invalidInput(`Column '${field.name}' cannot take vectors: it is a ${typeName(field.type)}`);
  }

  /** For rows that have no table yet. Only the embedder knows the length, so it is asked for one of `sample`. */
  async newVectorField(input: Schema, sample: ColumnBatch | undefined, call: BatchCall): Promise<Field<FixedSizeList>> {
    const { vectorColumn } = this.settings;
    if (input.fields.some(({ name }) => name.toLowerCase() === vectorColumn.toLowerCase())) {
      throw invalidInput(`The rows already have a column '${vectorColumn}'. Name another with vectorColumn`);
    }
    const at = this.textIndexOf(input);
    const text = (sample && textsOf(sample.columns[at]).find((found) => found !== null)) ?? 'sample';
    this.probe ??= { text, vector: (await this.request([text], call))[0] };
    return vectorField(vectorColumn, this.probe.vector.length);
  }

  /** Embeds a little ahead of the consumer. */
  apply({ schema, batches }: Rows, target: Field<FixedSizeList>, call: BatchCall): Rows {
    const { batchSize, concurrency } = this.settings;
    const at = this.textIndexOf(schema);
    const field = vectorField(target.name, target.type.listSize);
    const embed = async ({ length, columns }: ColumnBatch): Promise<ColumnBatch> => ({
      length,
      columns: [...columns, await this.vectorsOf(textsOf(columns[at]), field, call)],
    });
    return {
      schema: new Schema([...schema.fields, field], schema.metadata),
      batches: runAhead(inChunks(schema, batches, batchSize), embed, (underWay) => underWay.length < 2 * concurrency),
    };
  }

  private textIndexOf(schema: Schema): number {
    const at = columnIndex(schema, this.settings.textColumn, 'textColumn');
    const { name, type } = schema.fields[at];
    if (isText(DataType.isDictionary(type) ? type.dictionary : type)) return at;
    throw invalidInput(`Column '${name}' cannot be embedded: it is a ${typeName(type)}, not text`);
  }

  private async vectorsOf(
    texts: readonly Text[],
    { name, type }: Field<FixedSizeList>,
    call: BatchCall,
  ): Promise<Data> {
    const vectors = new Map(this.probe && [[this.probe.text, this.probe.vector]]);
    const wanted = [...new Set(texts)].filter((text): text is string => text !== null && !vectors.has(text));
    if (wanted.length > 0) {
      for (const [at, vector] of (await this.request(wanted, call)).entries()) vectors.set(wanted[at], vector);
    }
    const values = new Float32Array(texts.length * type.listSize);
    const validity = allocateBitmap(texts.length);
    texts.forEach((text, row) => {
      const vector = text === null ? undefined : vectors.get(text);
      if (vector === undefined) return;
      if (vector.length !== type.listSize) {
        const lengths = `${vector.length} dimensions, but column '${name}' has ${type.listSize}`;
        throw new PennonError('TableSchemaValidationError', `The embedder gave a vector of ${lengths}`);
      }
      values.set(vector, row * type.listSize);
      setBit(validity, row);
    });
    const items = fixedWidthData(type.valueType, values.length, bytesOf(values));
    return fixedSizeListData(type, texts.length, items, texts.includes(null) ? validity : undefined);
  }

  /** A request keeps its place while it backs off, so that a throttled endpoint gets fewer. */
  private request(texts: readonly string[], call: BatchCall): Promise<readonly ArrayLike<number>[]> {
    const { batchId, signal, emit, embedding } = call;
    const attempt = async (): Promise<readonly ArrayLike<number>[]> =>
      checkedVectors(await untilAborted(this.embedder.embed(texts, { signal }), signal), texts.length);
    return this.requests.run(() =>
      embedding.time(() =>
        withRetries(attempt, {
          ...this.retries,
          what: `Embedding batch ${batchId}`,
          signal,
          isFinal: (error) => isPennonError(error) && !error.retryable,
          onRetry: (count, error) => emit({ type: 'retry', batchId, attempt: count, error: asError(error) }),
        }),
      ),
    );
  }
}

function vectorField(name: string, dimensions: number): Field<FixedSizeList> {
  return new Field(name, new FixedSizeList(dimensions, new Field('item', new Float32(), true)), true);
}

/** Endpoints refuse blank texts. */
function textsOf(column: Data): Text[] {
  return (toValues(column) as Text[]).map((text) => (text?.trim() ? text : null));
}

function checkedVectors(vectors: readonly ArrayLike<number>[], count: number): readonly ArrayLike<number>[] {
  if (!Array.isArray(vectors) || vectors.length !== count) {
    throw invalidInput(`the embedder gave ${vectors?.length ?? 'no'} vectors for ${count} texts`);
  }
  const isFloat = (value: unknown): boolean => typeof value === 'number' && Number.isFinite(Math.fround(value));
  if (vectors.every((vector) => vector?.length > 0 && Array.prototype.every.call(vector, isFloat))) return vectors;
  throw invalidInput('the embedder gave a vector that is empty, or holds what is not a finite number');
}

/** Requests are full however small the files are. */
async function* inChunks(schema: Schema, batches: Rows['batches'], size: number): AsyncGenerator<ColumnBatch> {
  let held: ColumnBatch[] = [];
  let rows = 0;
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; ) {
      const end = Math.min(batch.length, start + size - rows);
      held.push(sliceBatch(batch, start, end));
      rows += end - start;
      start = end;
      if (rows < size) break;
      yield concatBatches(schema.fields, held);
      [held, rows] = [[], 0];
    }
  }
  if (rows > 0) yield concatBatches(schema.fields, held);
}
