// Reads the public entry points with TypeDoc, and finds the names that have no doc comment.
import { join, relative } from 'node:path';
import { Application, Converter, ReflectionKind } from 'typedoc';
import { ENTRY_POINTS, ROOT } from '../packages.js';

const sourceOf = ({ folder, types }) => join(folder, types.replace('dist/', 'src/').replace('.d.ts', '.ts'));

/** TypeDoc loses the comment of a method that is inherited through `Partial` or `Pick`. */
function restoreComment(context, reflection) {
  if (!reflection.kindOf(ReflectionKind.Property) || reflection.comment) return;
  const [declaration] = context.getSymbolFromReflection(reflection)?.declarations ?? [];
  if (declaration?.parameters) reflection.comment = context.getNodeComment(declaration, false);
}

export async function convert(options = {}) {
  const app = await Application.bootstrapWithPlugins({
    name: 'API reference',
    entryPoints: ENTRY_POINTS.map(sourceOf),
    tsconfig: join(import.meta.dirname, 'tsconfig.json'),
    basePath: ROOT,
    displayBasePath: ROOT,
    skipErrorChecking: true,
    excludeInternal: true,
    excludeExternals: true,
    excludeProtected: false,
    disableGit: true,
    sourceLinkTemplate: '{path}',
    readme: 'none',
    logLevel: 'Error',
    ...options,
    plugin: [import.meta.resolve('typedoc-plugin-markdown')],
  });
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, restoreComment);
  const project = await app.convert();
  if (project === undefined) throw new Error('TypeDoc could not read the sources');
  for (const module of project.children) {
    const file = join(ROOT, module.sources[0].fileName);
    module.name = ENTRY_POINTS.find((entry) => sourceOf(entry) === file).specifier;
    // The default export of @pennon/lancedb is the module itself over again.
    const again = module.getChildByName('default');
    if (again?.kindOf(ReflectionKind.Namespace)) project.removeReflection(again);
  }
  return { app, project };
}

const {
  Class,
  Interface,
  TypeAlias,
  Function: Func,
  Variable,
  Enum,
  EnumMember,
  Property,
  Method,
  Accessor,
} = ReflectionKind;
const NAMED = Class | Interface | TypeAlias | Func | Variable | Enum | EnumMember | Property | Method | Accessor;

const commentOf = (each) => [each, ...each.getAllSignatures()].find((part) => part.hasComment())?.comment;

/** A field of a type that is written in place, as in a signature, is explained by the comment of what has that type. */
const isMember = ({ parent }) => parent.kindOf(ReflectionKind.Module | Class | Interface | TypeAlias | Enum);

const namesIn = (project) => project.getReflectionsByKind(NAMED).filter((each) => isMember(each) && each.sources);
const placeOf = ({ name, sources: [{ fullFileName, line }] }) => `${fullFileName}:${line}:${name}`;

/** Each exported name, and each member of an exported class, interface or object type, that has no doc comment. */
export function undocumented(project) {
  const missing = new Map(namesIn(project).flatMap((each) => (commentOf(each) ? [] : [[placeOf(each), each]])));
  return [...missing.values()].map((each) => ({
    file: relative(ROOT, each.sources[0].fullFileName),
    line: each.sources[0].line,
    name: each.getFriendlyFullName(),
  }));
}
