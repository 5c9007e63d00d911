import type { Data } from 'apache-arrow';
import { DataType } from 'apache-arrow';
import type { SchemaElement, Statistics } from 'hyparquet';

/** The least and greatest of a chunk's integers, dates or times, by which readers skip row groups. */
export class Bounds {
  #least: number | bigint | undefined;
  #greatest: number | bigint | undefined;
  #nulls = 0;

  constructor(private readonly element: SchemaElement) {}

  add(data: Data, slots: number): void {
    this.#nulls += slots - data.length;
    if (data.length === 0 || !this.element.type?.startsWith('INT') || DataType.isNull(data.type)) return;
    const values: ArrayLike<number | bigint> = data.values;
    let [least, greatest] = [this.#least ?? values[0], this.#greatest ?? values[0]];
    for (let row = 0; row < data.length; row++) {
      if (values[row] < least) least = values[row];
      if (values[row] > greatest) greatest = values[row];
    }
    [this.#least, this.#greatest] = [least, greatest];
  }

  get statistics(): Statistics {
    return { null_count: BigInt(this.#nulls), min_value: this.#least, max_value: this.#greatest };
  }
}
