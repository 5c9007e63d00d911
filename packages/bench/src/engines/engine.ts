/** An Arrow table of either version of apache-arrow. */
export interface Columns {
  readonly numRows: number;
  getChild(name: string): { toArray(): unknown } | null;
}

export const NO_ANSWER = (): undefined => undefined;

export function idsOf(table: Columns, column = 'id'): number[] {
  return Array.from(table.getChild(column)?.toArray() as Iterable<number | bigint>, Number);
}

/** The count of rows, and a column's sum. */
export function summaryOf(tables: readonly Columns[], column = 'id'): [number, number] {
  let [rows, sum] = [0, 0];
  for (const table of tables) {
    rows += table.numRows;
    for (const value of idsOf(table, column)) sum += value;
  }
  return [rows, sum];
}

export async function inTurn<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

export async function repeat<R>(times: number, work: () => Promise<R>): Promise<R> {
  for (let done = 1; done < times; done++) await work();
  return work();
}
