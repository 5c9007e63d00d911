import type { Field } from 'apache-arrow';
import { nearestName } from '../options/known-keys.js';

/** Finds fields by their exact name, or else by the one name that differs only in case. */
export class FieldNames {
  private readonly exact = new Map<string, number>();

  constructor(private readonly fields: readonly Field[]) {
    fields.forEach(({ name }, index) => {
      if (!this.exact.has(name)) this.exact.set(name, index);
    });
  }

  indexOf(name: string): number | undefined {
    const exact = this.exact.get(name);
    if (exact !== undefined) return exact;
    const matches = this.inAnyCase(name);
    return matches.length === 1 ? matches[0] : undefined;
  }

  /** Why `indexOf` found nothing. */
  whyUnknown(name: string): string {
    const matches = this.inAnyCase(name).map((index) => `'${this.fields[index].name}'`);
    if (matches.length > 1) return `the name could mean ${matches.join(' or ')}. Write it in the exact case`;
    const nearest = nearestName(name, this.exact.keys());
    return `the schema has no such column${nearest === undefined ? '' : `. Did you mean '${nearest}'?`}`;
  }

  inAnyCase(name: string): number[] {
    const folded = name.toLowerCase();
    return this.fields.flatMap((field, index) => (field.name.toLowerCase() === folded ? [index] : []));
  }
}
