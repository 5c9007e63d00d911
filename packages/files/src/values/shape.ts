import { LosslessNumber } from 'lossless-json';
import type { DateOrder, DecimalMark, FileOptions } from '../options.js';
import { DateProfile } from './date-profile.js';
import { type Example, NumberProfile } from './number-profile.js';
import { readNonFinite } from './numbers.js';
import { isClearBoolean, isMissingMarker, readBoolean } from './words.js';

/** `mixed` values are kept as JSON text. */
export type Kind = 'empty' | 'boolean' | 'number' | 'date' | 'text' | 'list' | 'struct' | 'mixed';

/** An object with more keys than this is a map from data to data, not a record. */
export const MOST_NESTED_KEYS = 1000;
const DEEPEST = 24;
const NESTED = { list: 'lists', struct: 'objects' };

/** What one column, or one place within JSON values, holds throughout a file. */
export class Shape {
  kind: Kind = 'empty';
  /** How many values had this kind before the column became text, if it did. Past two, it may count too few. */
  count = 0;
  /** The value that made the column text. */
  misfit: (Example & { readonly among: Kind }) | undefined;
  /** Where the misfit came first, the values after it, for as long as they agree on a type. */
  afterMisfit: Shape | undefined;
  /** The first cell or string that is not a marker. */
  first: Example | undefined;
  /** The first value like `n/a`. */
  marker: Example | undefined;
  hasNonFinite = false;
  /** Some JSON value is a string, so its writer meant it as text, whatever it looks like. */
  hasStrings = false;
  /** The first JSON number or boolean. */
  bare: Example | undefined;
  /** Why it is `mixed`. */
  mixture: { readonly line?: number; readonly cause: string } | undefined;
  readonly numbers: NumberProfile;
  readonly dates: DateProfile;
  item: Shape | undefined;
  readonly fields = new Map<string, Shape>();

  /** How values are spelled, which `settleSpellings` decides once the whole file has been seen. */
  decimal: DecimalMark = '.';
  dateOrder: DateOrder = 'dmy';
  /** Why the values cannot be read as numbers, or as dates, without being told how. */
  doubt: { readonly line: number; readonly problem: string } | undefined;

  private seenTrue = false;
  private seenFalse = false;

  constructor(
    private readonly options: FileOptions,
    private readonly depth = 0,
  ) {
    this.numbers = new NumberProfile(options.decimal);
    this.dates = new DateProfile(options.dateOrder);
  }

  get isClearlyBoolean(): boolean {
    return this.seenTrue && this.seenFalse;
  }

  get hasCells(): boolean {
    return this.kind !== 'empty' || this.marker !== undefined || this.hasNonFinite;
  }

  /** No further cell can change anything. */
  get isSettled(): boolean {
    return this.kind === 'text' && (this.afterMisfit?.isSettled ?? true);
  }

  /** A cell of a delimited file. */
  addText(text: string, line: number): void {
    const { kind } = this;
    if (kind === 'text') {
      this.afterMisfit?.addText(text, line);
      return;
    }
    if ((kind === 'number' || kind === 'empty') && this.numbers.add(text, line)) this.kind = 'number';
    else if ((kind === 'date' || kind === 'empty') && this.dates.add(text, line)) this.kind = 'date';
    else if ((kind === 'boolean' || kind === 'empty') && this.addBoolean(text)) this.kind = 'boolean';
    else {
      this.addOddText(text, line);
      return;
    }
    this.first ??= { text, line };
    this.count++;
  }

  addJson(value: unknown, line: number): void {
    if (value === null || this.kind === 'mixed') return;
    if (typeof value !== 'object' || value instanceof LosslessNumber) this.addJsonScalar(value, line);
    else if (Array.isArray(value)) {
      if (!this.becomeNested('list', line)) return;
      this.item ??= new Shape(this.options, this.depth + 1);
      for (const item of value) this.item.addJson(item, line);
    } else if (this.becomeNested('struct', line)) this.addFields(value as Record<string, unknown>, line);
  }

  private addFields(object: Record<string, unknown>, line: number): void {
    for (const key in object) {
      let field = this.fields.get(key);
      if (!field) {
        field = new Shape(this.options, this.depth + 1);
        this.fields.set(key, field);
      }
      field.addJson(object[key], line);
    }
    if (this.depth > 0 && this.fields.size > MOST_NESTED_KEYS)
      this.becomeMixed(`its objects have over ${MOST_NESTED_KEYS} different keys`);
  }

  private addJsonScalar(value: unknown, line: number): void {
    if (typeof value !== 'string') this.bare ??= { text: String(value), line };
    if (this.kind === 'list' || this.kind === 'struct')
      this.becomeMixed(`a single value comes after ${NESTED[this.kind]}`, line);
    else if (typeof value === 'string') {
      this.hasStrings = true;
      this.addText(value, line);
    } else if (typeof value === 'boolean') this.addText(String(value), line);
    else if (this.kind === 'text') this.afterMisfit?.addJson(value, line);
    else if (this.kind !== 'number' && this.kind !== 'empty') this.becomeText(String(value), line);
    else {
      if (typeof value === 'number' && !Number.isFinite(value)) this.hasNonFinite = true;
      else this.numbers.addPlain(String(value));
      this.kind = 'number';
      this.count++;
    }
  }

  private addBoolean(text: string): boolean {
    const value = readBoolean(text);
    if (value === undefined) return false;
    if (this.isClearlyBoolean) return true;
    this.seenTrue ||= value || isClearBoolean(text);
    this.seenFalse ||= !value || isClearBoolean(text);
    return true;
  }

  private addOddText(text: string, line: number): void {
    const nonFinite = readNonFinite(text);
    if (nonFinite !== undefined && (this.kind === 'number' || this.kind === 'empty')) this.hasNonFinite = true;
    else if (isMissingMarker(text) || Number.isNaN(nonFinite)) this.marker ??= { text, line };
    else this.becomeText(text, line);
  }

  private becomeText(text: string, line: number): void {
    if (this.kind === 'text') return;
    this.misfit = { text, line, among: this.kind };
    if (this.count < 2 && this.depth < DEEPEST) this.afterMisfit = new Shape(this.options, DEEPEST);
    this.first ??= { text, line };
    this.kind = 'text';
  }

  private becomeNested(kind: 'list' | 'struct', line: number): boolean {
    if (this.kind === 'empty' && !this.hasStrings && this.depth < DEEPEST) this.kind = kind;
    else if (this.depth >= DEEPEST) this.becomeMixed(`it nests over ${DEEPEST} deep`);
    else if (this.kind !== kind) this.becomeMixed(`${NESTED[kind]} come after other values`, line);
    return this.kind === kind;
  }

  private becomeMixed(cause: string, line?: number): void {
    this.mixture = { line, cause };
    this.kind = 'mixed';
    this.item = undefined;
    this.fields.clear();
  }
}
