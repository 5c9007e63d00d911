// apache-arrow tells its objects apart with `instanceof`, and takes a table of another copy for a mere iterable: `tableToIPC`
// then writes no rows, and says nothing. Version 21.2 knows such a table, but not its types. This teaches the application's
// copy to know the objects that Pennon hands out, and no others.
import { Data, DataType, Field, Schema } from 'apache-arrow';
import { type ArrowBuilds, applicationArrows } from '../platform/application-arrow.js';

type Classes = Readonly<Record<string, unknown>>;

const ROOT_CLASSES = ['Table', 'RecordBatch', 'Vector', 'Data', 'Schema', 'Field', 'DataType'];
const isInstance: (this: unknown, value: unknown) => boolean = Function.prototype[Symbol.hasInstance];

/** Each set of classes that results are made of. */
const makers: Classes[] = [{ Data, DataType, Field, Schema }];
let copies: ArrowBuilds[] | undefined;
let withoutCommonJs: ArrowBuilds[] = [];
let esModulesTaught: Promise<unknown> | undefined;

/** Notes classes that results are made of. The promise settles once the application's ES module knows them. */
export function recogniseObjectsOf(classes: object): Promise<unknown> {
  if (!makers.includes(classes as Classes)) makers.push(classes as Classes);
  teach(classes);
  if (copies === undefined) {
    copies = applicationArrows();
    withoutCommonJs = copies;
  }
  teachRequiredCopies();
  esModulesTaught ??= Promise.all(copies.map(teachEsModule));
  return esModulesTaught;
}

/** For each result, since the application may require its copy at any time. */
export function teachRequiredCopies(): void {
  if (withoutCommonJs.length > 0) withoutCommonJs = withoutCommonJs.filter((copy) => !teach(copy.commonJs()));
}

/** It is usually Pennon's own, which one small module shows. */
async function teachEsModule(copy: ArrowBuilds): Promise<void> {
  const classes = (await copy.esModule('schema.mjs')) as Classes | undefined;
  if (classes !== undefined && classes.Schema !== Schema) teach(await copy.esModule('Arrow.node.mjs'));
}

function teach(copy: object | undefined): boolean {
  const classes = (copy ?? {}) as Classes;
  if (!ROOT_CLASSES.every((name) => typeof classes[name] === 'function')) return false;
  if (classes.Schema === Schema) return true;
  const names = new Map(Object.entries(classes).map(([name, value]) => [value, name]));
  // Subclasses inherit this, so `this` may be any type's class.
  function hasInstance(this: unknown, value: unknown): boolean {
    if (isInstance.call(this, value)) return true;
    const name = typeof value === 'object' ? names.get(this) : undefined;
    return name !== undefined && makers.some((maker) => isInstance.call(maker[name], value));
  }
  for (const name of ROOT_CLASSES) {
    const root = classes[name] as object;
    if (!Object.hasOwn(root, Symbol.hasInstance))
      Object.defineProperty(root, Symbol.hasInstance, { value: hasInstance, configurable: true });
  }
  return true;
}
