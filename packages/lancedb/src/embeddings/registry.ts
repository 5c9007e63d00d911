import type { Untyped } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import type { EmbeddingFunction, EmbeddingFunctionConstructor } from './function.js';

/** The key of a schema's metadata under which LanceDB, in every language, records a table's functions. */
export const FUNCTIONS_KEY = 'embedding_functions';

/** A function that has an `init` is made asynchronously. */
export type CreateReturnType<T> = T extends { init: () => Promise<void> } ? Promise<T> : T;

/** Makes the functions of one registered class. */
export interface EmbeddingFunctionCreate<T extends EmbeddingFunction> {
  /** Makes the function, with these options. */
  create(options?: T['TOptions']): CreateReturnType<T>;
}

/** A function, with the column that it reads and the one that it fills. */
export interface EmbeddingFunctionConfig {
  /** The column whose values are embedded. */
  sourceColumn: string;
  /** Default: `vector`. */
  vectorColumn?: string;
  /** What computes the vectors. */
  function: EmbeddingFunction;
}

/** The same, with the default filled in. */
export type ResolvedEmbeddingFunctionConfig = EmbeddingFunctionConfig & { vectorColumn: string };

/** How a table records one function. */
export interface EmbeddingMetadataEntry {
  /** The name under which the function is registered. */
  name: string;
  /** The column whose values are embedded. */
  sourceColumn: string;
  /** The column that holds the vectors. */
  vectorColumn: string;
  /** The options with which the function is made again when the table is opened. */
  model: EmbeddingFunction['TOptions'];
}

/** Kept apart from any registry, since a function that was made before a `reset` keeps its name. */
const aliases = new WeakMap<object, string>();
const builtIns = new Map<string, EmbeddingFunctionConstructor>();

/** Finds the class of a function by the name that a table has recorded, and holds the values of `$var:` options. */
export class EmbeddingFunctionRegistry {
  readonly #classes = new Map<string, EmbeddingFunctionConstructor>();
  readonly #variables = new Map<string, string>();

  /** The number of functions that are registered. */
  length(): number {
    return new Set([...builtIns.keys(), ...this.#classes.keys()]).size;
  }

  /** A class decorator. The name is the class's own, unless `alias` gives another. */
  register<T extends EmbeddingFunctionConstructor = EmbeddingFunctionConstructor>(
    alias?: string,
  ): (ctor: T) => Untyped {
    return (ctor) => {
      const name = alias || ctor.name;
      if (this.#classes.has(name)) throw invalid(`Embedding function with alias "${name}" already exists`);
      this.#classes.set(name, ctor);
      aliases.set(ctor, name);
      return ctor;
    };
  }

  /** The maker of the function that is registered under this name, if there is one. */
  get<T extends EmbeddingFunction<unknown>>(name: string): EmbeddingFunctionCreate<T> | undefined {
    const Class = this.#classes.get(name) ?? builtIns.get(name);
    if (Class === undefined) return undefined;
    const createAndInit = async (options?: T['TOptions']): Promise<EmbeddingFunction> => {
      const made = new Class(options);
      await made.init?.();
      return made;
    };
    return {
      create: (options) => (Class.prototype.init ? createAndInit(options) : new Class(options)) as CreateReturnType<T>,
    };
  }

  /** Forgets the classes that were registered. Variables and the built-in functions stay. */
  reset(): void {
    this.#classes.clear();
  }

  /** Makes the functions that a schema's metadata records, by the columns that they fill. */
  async parseFunctions(metadata: Map<string, string>): Promise<Map<string, ResolvedEmbeddingFunctionConfig>> {
    const configs = new Map<string, ResolvedEmbeddingFunctionConfig>();
    const entries = parseEmbeddingMetadata(metadata.get(FUNCTIONS_KEY) ?? '[]');
    for (const { name, model, sourceColumn, vectorColumn } of entries) {
      const maker = this.get(name);
      if (maker === undefined) throw invalid(`Function "${name}" not found in registry. Register its class first`);
      configs.set(vectorColumn, { sourceColumn, vectorColumn, function: await maker.create(model) });
    }
    return configs;
  }

  /** What a table's metadata keeps of a function, so that it can be made again. */
  functionToMetadata(conf: EmbeddingFunctionConfig): Record<string, Untyped> {
    const { sourceColumn, vectorColumn = 'vector', function: embedder } = conf;
    const name = aliasOf(embedder.constructor) ?? embedder.constructor.name;
    return { sourceColumn, vectorColumn, name, model: embedder.toJSON() };
  }

  /** The metadata that records these functions in a schema. */
  getTableMetadata(functions: EmbeddingFunctionConfig[]): Map<string, string> {
    return new Map([[FUNCTIONS_KEY, JSON.stringify(functions.map((conf) => this.functionToMetadata(conf)))]]);
  }

  /** Sets a variable that options can name as `$var:name`, which keeps secrets out of a table's metadata. */
  setVar(name: string, value: string): void {
    if (name.includes(':')) throw invalid(`A variable's name cannot contain colons, as '${name}' does`);
    this.#variables.set(name, value);
  }

  /** The value that `setVar` gave a variable, if any. */
  getVar(name: string): string | undefined {
    return this.#variables.get(name);
  }
}

/** A subclass that is not registered goes by its parent's name. */
function aliasOf(ctor: object | null): string | undefined {
  return ctor === null ? undefined : (aliases.get(ctor) ?? aliasOf(Object.getPrototypeOf(ctor)));
}

const registry = new EmbeddingFunctionRegistry();

/** The one registry of the process. */
export function getRegistry(): EmbeddingFunctionRegistry {
  return registry;
}

/** A class decorator that adds an embedding function to the registry. */
export function register(name?: string): (ctor: EmbeddingFunctionConstructor) => Untyped {
  return registry.register(name);
}

export function addBuiltIn(name: string, ctor: EmbeddingFunctionConstructor): void {
  builtIns.set(name, ctor);
  aliases.set(ctor, name);
}

/** Reads a table's record of its functions, as LanceDB for Node or for Python wrote it. */
export function parseEmbeddingMetadata(json: string): EmbeddingMetadataEntry[] {
  const stored: (Partial<EmbeddingMetadataEntry> & { source_column?: string; vector_column?: string })[] =
    JSON.parse(json);
  const filled = new Set<string>();
  return stored.map((entry) => {
    const { name = '', model = {}, sourceColumn = entry.source_column, vectorColumn = entry.vector_column } = entry;
    if (sourceColumn === undefined || vectorColumn === undefined)
      throw invalid(`The table's record of the embedding function "${name}" lacks its source or its vector column`);
    if (filled.has(vectorColumn)) throw invalid(`More than one embedding function fills the column "${vectorColumn}"`);
    filled.add(vectorColumn);
    return { name, sourceColumn, vectorColumn, model };
  });
}
