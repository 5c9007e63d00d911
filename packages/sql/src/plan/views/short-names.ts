// Spark knows each table as a view, which an alias of one part can rename. So `shop.users.id` becomes `users.id`. Where
// something else in sight is called `users` too, the table keeps its handle, and every name that means it is respelled.
import { unsupported } from '@pennon/core/adapter';
import { type ColumnName, type Name, type Star, walk } from '../../syntax/ast.js';
import { type QueryText, treeOf } from '../../syntax/query-text.js';
import { applyEdits, type Edit, quoteName, renderName } from '../../syntax/render.js';
import { sameName } from '../../types/sql-type.js';
import { ambiguousName, answersTo, matchName, type Qualifier } from '../qualifiers.js';
import { type Column, columnsOfStar, type Layers, type NamedQuery, References, UNKNOWN } from './references.js';

interface Meaning {
  readonly found: readonly Column[];
  /** Which part is the column's name. */
  readonly at: number;
  /** Something nearer may have that name, which only Spark could tell. */
  readonly isDoubtful: boolean;
}

/** The same query, with no need of `wholeNames`. */
export function withShortNames(query: NamedQuery): QueryText {
  const { sql } = query.text;
  if (query.wholeNames.size === 0) return query.text;
  const { layersAt } = new References(query);
  const spelling = new Spelling(new Set([...layersAt].flatMap(([node, layers]) => contestedBy(node, layers))));
  const edits: Edit[] = [...layersAt].flatMap(([node, layers]) => {
    const text = node.kind === 'star' ? spelling.ofStar(node, layers) : spelling.ofColumn(node, layers);
    return text === undefined ? [] : [{ start: node.start, end: node.end, text }];
  });
  walk([treeOf(query.text)], (node) => {
    if (node.kind !== 'table') return;
    const handle = node.alias?.name ?? node.name[0];
    const name = query.wholeNames.get(handle);
    if (name === undefined) return;
    const end = node.alias ? sql.indexOf(handle, node.end) + handle.length : node.end;
    edits.push({ start: node.end, end, text: ` AS ${quoteName(spelling.ofRelation({ name, handle }))}` });
  });
  return { sql: applyEdits(sql, { start: 0, end: sql.length }, edits) };
}

function meaningOf(parts: Name, layers: Layers): Meaning | undefined {
  let isDoubtful = false;
  for (const [depth, columns] of parts.length > 1 ? layers.entries() : []) {
    isDoubtful ||= columns.some(({ name, qualifier }) => name === UNKNOWN && answersTo(qualifier, parts.slice(0, 1)));
    const match = matchName(parts, columns);
    if (match === undefined) continue;
    // As in Spark, ORDER BY turns to the tables for a name that several results have.
    const isPassedOn = (column: Column): boolean =>
      layers[depth + 1]?.some(({ qualifier }) => qualifier === column.qualifier);
    if (match.found[0].isAlias) isDoubtful = true;
    else if (relationsOf(match.found).length === 1 || !match.found.every(isPassedOn)) return { ...match, isDoubtful };
  }
  return undefined;
}

function relationsOf(columns: readonly Column[]): Qualifier[] {
  return [...new Set(columns.flatMap(({ qualifier }) => qualifier ?? []))];
}

function lastOf({ name }: Qualifier): string {
  return name[name.length - 1];
}

/** The columns of the table, as opposed to those of the results, for a star within ORDER BY or HAVING too. */
function starredBy({ qualifier }: Star, layers: Layers): Column[] {
  return layers.map((columns) => columnsOfStar(qualifier, columns)).find(({ length }) => length > 0) ?? [];
}

/** The handles for which the last part of the name would not do here. */
function contestedBy(node: ColumnName | Star, layers: Layers): string[] {
  const starred = node.kind === 'star' ? starredBy(node, layers) : [];
  const names =
    node.kind === 'column' ? [node.parts] : [...node.except, ...(starred.length > 0 ? [] : [node.qualifier])];
  const spelledLong = names.flatMap((parts) => {
    const { found = [], at = 0 } = meaningOf(parts, layers) ?? {};
    return at > 1 || (at === 1 && parts[0] === found[0].qualifier?.handle) ? found : [];
  });
  return relationsOf([...starred, ...spelledLong]).flatMap((relation) => {
    const last = lastOf(relation);
    const isRival = ({ name, qualifier }: Column): boolean =>
      sameName(name, last) || (qualifier !== relation && answersTo(qualifier, [last]));
    const depth = layers.findLastIndex((columns) => columns.some(({ qualifier }) => qualifier === relation));
    return relation.handle !== undefined &&
      layers
        .slice(0, depth + 1)
        .flat()
        .some(isRival)
      ? [relation.handle]
      : [];
  });
}

/** Each method that may give undefined does so where the text can stay. */
class Spelling {
  constructor(private readonly contested: ReadonlySet<string>) {}

  ofRelation(relation: Qualifier): string {
    return this.#isContested(relation) ? (relation.handle as string) : lastOf(relation);
  }

  ofColumn({ parts }: ColumnName, layers: Layers): string | undefined {
    const spelled = this.#ofName(parts, layers);
    return spelled === parts ? undefined : renderName(spelled);
  }

  ofStar(star: Star, layers: Layers): string | undefined {
    const except = star.except.map((path) => this.#ofName(path, layers));
    const columns = star.qualifier.length > 0 ? starredBy(star, layers) : [];
    const relations = relationsOf(columns);
    if (relations.length > 1 && relations.some((relation) => this.#isContested(relation))) {
      if (except.length > 0 || columns.some(({ name }) => name === UNKNOWN))
        throw needsAliases([...star.qualifier, '*']);
      return columns
        .map(({ qualifier, name }) => renderName([this.ofRelation(qualifier as Qualifier), name]))
        .join(', ');
    }
    const qualifier = relations.length > 0 ? [this.ofRelation(relations[0])] : this.#ofName(star.qualifier, layers);
    if (qualifier === star.qualifier && except.every((path, at) => path === star.except[at])) return undefined;
    const text = [...qualifier.map(quoteName), '*'].join('.');
    return except.length === 0 ? text : `${text} EXCEPT (${except.map(renderName).join(', ')})`;
  }

  #ofName(parts: Name, layers: Layers): Name {
    const meaning = meaningOf(parts, layers);
    if (meaning === undefined || meaning.at === 0) return parts;
    const { found, at, isDoubtful } = meaning;
    const relations = relationsOf(found);
    const isContested = relations.some((relation) => this.#isContested(relation));
    if (at === 1 && !isContested && parts[0] !== relations[0].handle) return parts;
    if (relations.length > 1) throw ambiguousName(parts, found);
    if (at === 1 && isDoubtful) throw needsAliases(parts);
    return [this.ofRelation(relations[0]), ...parts.slice(at)];
  }

  #isContested({ handle }: Qualifier): boolean {
    return handle !== undefined && this.contested.has(handle);
  }
}

function needsAliases(parts: Name): Error {
  return unsupported(
    `'${parts.join('.')}' is not supported on Spark here, since several things are called '${parts[0]}'. Give each table an alias of its own`,
  );
}
