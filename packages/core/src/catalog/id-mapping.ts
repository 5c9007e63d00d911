import { inContext, invalidInput, PennonError } from '../errors.js';
import { formatId, type Identifier, parseIdentifier } from './identifier.js';
import type { ObjectId } from './namespace.js';

/** The one namespace of a catalog with `single_level_ns`. */
export const DEFAULT_NAMESPACE = 'default';

export function parseParent(parent: string | undefined, delimiter: string): ObjectId {
  try {
    return parseIdentifier(parent?.split(delimiter) ?? []);
  } catch (error) {
    throw inContext(`parent '${parent}', split on '${delimiter}'`, error);
  }
}

/** Turns the ids that users see into the backend's, by `parent` and `single_level_ns`. */
export class IdMapping {
  constructor(
    private readonly parent: ObjectId,
    readonly singleLevel: boolean,
  ) {}

  namespace(id: ObjectId): ObjectId {
    if (!this.singleLevel) return [...this.parent, ...id];
    if (this.isRoot(id)) return this.parent;
    throw new PennonError(
      'NamespaceNotFound',
      `Namespace ${formatId(id)} does not exist. With single_level_ns, the only one is ${DEFAULT_NAMESPACE}`,
    );
  }

  table(identifier: Identifier): ObjectId {
    const id = parseIdentifier(identifier);
    if (id.length === 0) throw invalidInput('A table needs a name');
    return [...this.namespace(id.slice(0, -1)), ...id.slice(-1)];
  }

  /** Whether `id` stands for the top of this catalog. */
  isRoot(id: ObjectId): boolean {
    return id.length === 0 || (this.singleLevel && id.length === 1 && id[0] === DEFAULT_NAMESPACE);
  }
}
