import { type DataType, Field, type Float, Float32, Schema, Type, Utf8 } from 'apache-arrow';
import { type IntoVector, typeOf, type Untyped, vectorType } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import { type EmbeddingFunctionConfig, getRegistry } from './registry.js';
import { withVariables } from './variables.js';

/** The options of an embedding function, which are stored with each table that uses it. */
export interface FunctionOptions {
  [key: string]: Untyped;
}

/** A class that the registry can make functions of. */
export interface EmbeddingFunctionConstructor<T extends EmbeddingFunction = EmbeddingFunction> {
  new (modelOptions?: T['TOptions']): T;
}

/** The type of a source or of a vector's items, and the vector's length. */
export interface FieldOptions<T extends DataType = DataType> {
  /** The Arrow type of the column's values. */
  datatype: T;
  /** The length of each vector. */
  dims?: number;
}

type Vectors = number[][] | Float32Array[] | Float64Array[];
type MarkedField = [DataType, Map<string, EmbeddingFunction>];

const [SOURCE_MARK, VECTOR_MARK] = ['source_column_for', 'vector_column_for'];

/** Turns the values of one column into the vectors of another, and a query into a vector. */
export abstract class EmbeddingFunction<T = Untyped, M extends FunctionOptions = FunctionOptions> {
  /** For the type checker alone. */
  declare readonly TOptions: M;
  #options: Partial<M> = {};

  /** The registry awaits it after it has made the function. */
  init?(): Promise<void>;

  /** The Arrow type of the numbers in a vector. */
  abstract embeddingDataType(): Float;

  /** Computes one vector for each value of the source column, in their order. */
  abstract computeSourceEmbeddings(data: T[]): Promise<Vectors>;

  /** Computes the vector to search with for a query. */
  async computeQueryEmbeddings(data: T): Promise<Awaited<IntoVector>> {
    const [vector] = await this.computeSourceEmbeddings([data]);
    return vector;
  }

  /** The length of its vectors, if that is known beforehand. */
  ndims(): number | undefined {
    return undefined;
  }

  /** What was given to `resolveVariables`, with the references to variables still in it. */
  toJSON(): Record<string, Untyped> {
    return JSON.parse(JSON.stringify(this.#options));
  }

  /** For `LanceSchema`: the column that this function reads. */
  sourceField(optionsOrDatatype: Partial<FieldOptions> | DataType): MarkedField {
    const { datatype } = fieldOptionsOf(optionsOrDatatype);
    if (datatype === undefined) throw invalid('Datatype is required for a source field');
    return [typeOf(datatype), new Map([[SOURCE_MARK, this]])];
  }

  /** For `LanceSchema`: the column that this function fills. */
  vectorField(optionsOrDatatype?: Partial<FieldOptions> | DataType): MarkedField {
    const { datatype = new Float32(), dims = this.ndims() } = fieldOptionsOf(optionsOrDatatype);
    const marks = new Map([[VECTOR_MARK, this]]);
    if (datatype.typeId === Type.FixedSizeList) return [typeOf(datatype), marks];
    if (datatype.typeId !== Type.Float) throw invalid('A vector field must be of a Float or a FixedSizeList type');
    if (dims === undefined) throw invalid('ndims is required for a vector field');
    return [vectorType(dims, datatype), marks];
  }

  /** The options that may be given only as `$var:NAME`. */
  protected getSensitiveKeys(): string[] {
    return [];
  }

  /** For a subclass's constructor: keeps the options for `toJSON`, and gives them with the values of their variables. */
  protected resolveVariables(config: Partial<M>): Partial<M> {
    this.#options = config;
    return withVariables(config, this.getSensitiveKeys(), (name) => getRegistry().getVar(name));
  }
}

/** An embedding function for text, which treats documents and queries alike. */
export abstract class TextEmbeddingFunction<M extends FunctionOptions = FunctionOptions> extends EmbeddingFunction<
  string,
  M
> {
  /** Computes one vector for each text, in their order. A subclass provides it. */
  abstract generateEmbeddings(texts: string[], ...args: Untyped[]): Promise<Vectors>;

  /** The Arrow type of the numbers in a vector. */
  embeddingDataType(): Float {
    return new Float32();
  }

  /** Computes one vector for each value of the source column, in their order. */
  computeSourceEmbeddings(data: string[]): Promise<Vectors> {
    return this.generateEmbeddings(data);
  }

  override sourceField(): MarkedField {
    return super.sourceField(new Utf8());
  }
}

function fieldOptionsOf(given: Partial<FieldOptions> | DataType = {}): Partial<FieldOptions> {
  return 'typeId' in given ? { datatype: given } : given;
}

/** A schema of nullable columns, which records the functions that `sourceField` and `vectorField` have marked them with. */
export function LanceSchema(fields: Record<string, [object, Map<string, EmbeddingFunction>] | object>): Schema {
  const sources = new Map<EmbeddingFunction, string>();
  const vectors: [EmbeddingFunction, string][] = [];
  const columns = Object.entries(fields).map(([name, given]) => {
    const [type, marks] = Array.isArray(given) ? (given as MarkedField) : [given];
    const [reader, filler] = [marks?.get(SOURCE_MARK), marks?.get(VECTOR_MARK)];
    if (reader) sources.set(reader, name);
    if (filler) vectors.push([filler, name]);
    return new Field(name, typeOf(type), true);
  });
  const configs = [...sources].flatMap(([embedder, sourceColumn]): EmbeddingFunctionConfig[] => {
    const filled = vectors.filter(([filler]) => filler === embedder).map(([, name]) => name);
    const names = filled.length > 0 ? filled : [undefined];
    return names.map((vectorColumn) => ({ function: embedder, sourceColumn, vectorColumn }));
  });
  return new Schema(columns, getRegistry().getTableMetadata(configs));
}
