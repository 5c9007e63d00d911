import type { Catalog } from '@pennon/core';
import { WorkShare, workOf } from '@pennon/core/internal';
import type { Name } from '../syntax/ast.js';

/** Where names without a catalog or a namespace are looked for. */
export interface Place {
  readonly catalog: string;
  readonly namespace: Name;
}

export interface Located {
  readonly catalog: Catalog;
  readonly catalogName: string;
  readonly id: Name;
}

export type CatalogSource = Catalog | (() => Promise<Catalog>);

/** The catalogs that a session may reach. One that is given as a function opens when it is first named. */
export class Catalogs {
  readonly #sources: Map<string, CatalogSource>;

  readonly #opened = new Map<string, Promise<Catalog>>();
  #toRefresh = new Set<string>();
  #work: WorkShare | undefined;
  #workBeforeOpening: WorkShare | undefined;

  constructor(sources: Iterable<readonly [string, CatalogSource]>) {
    this.#sources = new Map(sources);
    const [first] = [...this.#sources.values()].filter((source) => typeof source !== 'function');
    this.#work = first && workOf(first);
  }

  /** The session's work counts against the first catalog that is open. */
  get work(): WorkShare {
    if (this.#work !== undefined) return this.#work;
    this.#workBeforeOpening ??= new WorkShare();
    return this.#workBeforeOpening;
  }

  get isOpen(): boolean {
    return this.#work !== undefined;
  }

  get isAlone(): boolean {
    return this.#sources.size === 1 && this.#workBeforeOpening === undefined;
  }

  /** The catalogs themselves stay open. */
  async close(): Promise<void> {
    await this.#workBeforeOpening?.close();
  }

  get names(): string[] {
    return [...this.#sources.keys()];
  }

  /** What is read next is current, whatever a catalog's `read_consistency_interval` is. */
  refresh(): void {
    this.#toRefresh = new Set(this.#sources.keys());
  }

  async open(name: string): Promise<Catalog> {
    const catalog = await this.#open(name);
    if (this.#toRefresh.delete(name)) catalog.refresh();
    return catalog;
  }

  async #open(name: string): Promise<Catalog> {
    const source = this.#sources.get(name) as CatalogSource;
    if (typeof source !== 'function') return source;
    const opening = this.#opened.get(name) ?? source();
    this.#opened.set(name, opening);
    opening.catch(() => this.#opened.delete(name));
    const catalog = await opening;
    this.#work ??= workOf(catalog);
    return catalog;
  }

  /** A table's catalog, namespace and name. As in Spark, only a name of one part is within the current namespace. */
  wholeName(name: Name, { catalog, namespace }: Place): Name {
    if (name.length === 1) return [catalog, ...namespace, ...name];
    return this.#sources.has(name[0]) ? name : [catalog, ...name];
  }

  table(name: Name, place: Place): Promise<Located> {
    const [catalogName, ...id] = this.wholeName(name, place);
    return this.#locate(catalogName, id);
  }

  namespace(name: Name | undefined, place: Place): Promise<Located> {
    if (name === undefined) return this.#locate(place.catalog, place.namespace);
    return this.#sources.has(name[0]) ? this.#locate(name[0], name.slice(1)) : this.#locate(place.catalog, name);
  }

  async #locate(catalogName: string, id: Name): Promise<Located> {
    return { catalog: await this.open(catalogName), catalogName, id };
  }
}
