import { Field, Float32, type RecordBatch } from 'apache-arrow';
import { batchOf, columnOf, columnsOf, converter } from '../common/arrow.js';
import { invalid } from '../common/errors.js';

export const RELEVANCE = '_relevance_score';

/** Makes one ranking of the two sides of a hybrid search. The result needs a column `_relevance_score`. */
export interface Reranker {
  /** Merges what the vector search and the text search found into one ranked batch. */
  rerankHybrid(query: string, vecResults: RecordBatch, ftsResults: RecordBatch): Promise<RecordBatch>;
}

/** Reciprocal rank fusion: each side gives a row `1 / (k + rank)`. */
export class RRFReranker implements Reranker {
  private constructor(
    /** What is added to each rank. */
    readonly k: number,
  ) {}

  /** Makes the reranker. A larger `k` lessens the lead of the first ranks. */
  static async create(k = 60): Promise<RRFReranker> {
    if (!(k > 0)) throw invalid(`k must be above 0, not ${k}`);
    return new RRFReranker(k);
  }

  /** Both sides need `_rowid`. A row that only the vector found has no `_score`. */
  async rerankHybrid(_query: string, vecResults: RecordBatch, ftsResults: RecordBatch): Promise<RecordBatch> {
    const sides = [vecResults, ftsResults].map((side) => converter.batch(side));
    const found = new Map<bigint, { row: number; relevance: number; score?: number }>();
    let row = 0;
    for (const side of sides) {
      const [ids, scores] = [side.getChild('_rowid'), side.getChild('_score')];
      if (ids === null) throw invalid("Reciprocal rank fusion needs the column '_rowid'");
      for (let rank = 0; rank < side.numRows; rank++, row++) {
        const before = found.get(ids.get(rank)) ?? { row, relevance: 0 };
        const relevance = before.relevance + 1 / (this.k + rank);
        found.set(ids.get(rank), { row: before.row, relevance, score: scores?.get(rank) });
      }
    }
    const ranked = [...found.values()].sort((a, b) => b.relevance - a.relevance);
    const names = sides[1].schema.fields.map(({ name }) => name);
    const batches = sides.map((side) => side.select(names.filter((name) => name !== '_score')));
    const rows = converter.take(
      { schema: batches[0].schema, batches },
      ranked.map((each) => each.row),
    );
    const scores = columnOf(
      new Field('_score', new Float32(), true),
      ranked.map((each) => each.score),
    );
    const relevance = columnOf(
      new Field(RELEVANCE, new Float32()),
      ranked.map((each) => each.relevance),
    );
    const columns = columnsOf(rows);
    if (names.includes('_score')) columns.splice(names.indexOf('_score'), 0, scores);
    return batchOf([...columns, relevance], ranked.length);
  }
}
