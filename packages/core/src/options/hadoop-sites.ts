// Hadoop's configuration files, such as hdfs-site.xml and hive-site.xml.
import type { XmlElement } from '@rgrove/parse-xml';
import { inContext, invalidInput } from '../errors.js';
import { environmentVariables, readFile, resolvePath } from '../platform/host.js';

/** Hadoop's own limit, for one value. */
const MAX_SUBSTITUTIONS = 20;
const MAX_INCLUDE_DEPTH = 10;

interface Property {
  readonly value: string;
  /** A later file cannot change it. */
  readonly isFinal: boolean;
}

/**
 * The properties of those of `files` that `folder` has, as Hadoop reads them: later ones win, and includes and `${...}` are
 * resolved. Undefined if it has none of them.
 */
export async function readHadoopSites(
  folder: string,
  files: readonly string[],
): Promise<Record<string, string> | undefined> {
  const properties = new Map<string, Property>();
  let found = false;
  for (const name of files) found = (await readInto(properties, resolvePath(folder, name), 0)) || found;
  const values = [...properties].map(([name, { value }]) => [name, expand(value, properties)]);
  return found ? Object.fromEntries(values.filter(([, value]) => value !== '')) : undefined;
}

/** False if there is no such file. */
async function readInto(properties: Map<string, Property>, file: string, depth: number): Promise<boolean> {
  if (depth > MAX_INCLUDE_DEPTH) throw invalidInput(`${file} includes itself`);
  const root = await rootOf(file);
  const visit = async (element: XmlElement): Promise<void> => {
    const inside = (name: string): XmlElement | undefined =>
      elementsOf(element).find((child) => localName(child) === name);
    const field = (name: string): string | undefined => (inside(name)?.text ?? element.attributes[name])?.trim();
    if (localName(element) === 'property') {
      const [name, value] = [field('name'), field('value')];
      if (name && value !== undefined && !properties.get(name)?.isFinal)
        properties.set(name, { value, isFinal: field('final') === 'true' });
    } else if (localName(element) === 'include') {
      const included = resolvePath(file, '..', (element.attributes.href ?? '').replace(/^file:(\/\/)?/, ''));
      if (await readInto(properties, included, depth + 1)) return;
      const fallback = inside('fallback');
      if (fallback === undefined) throw invalidInput(`${file} includes ${included}, which does not exist`);
      await visit(fallback);
    } else for (const child of elementsOf(element)) await visit(child);
  };
  if (root) await visit(root);
  return root !== undefined;
}

async function rootOf(file: string): Promise<XmlElement | undefined> {
  const text = await readFile(file, 'utf8').catch((error: { code?: string }) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR')
      throw inContext(`Cannot read ${file}`, error, 'InvalidInput');
  });
  if (text === undefined) return undefined;
  const { parseXml } = await import('@rgrove/parse-xml');
  try {
    return parseXml(text).root ?? undefined;
  } catch (error) {
    // The parser's message quotes the line, which may hold a password.
    throw invalidInput(`${file} is not valid XML, at line ${(error as { line?: number }).line}`);
  }
}

function elementsOf({ children }: XmlElement): XmlElement[] {
  return children.filter((node): node is XmlElement => node.type === 'element');
}

function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(':') + 1);
}

/** What names no property or variable stays as it is written. */
function expand(value: string, properties: ReadonlyMap<string, Property>): string {
  let text = value;
  for (let round = 0; round < MAX_SUBSTITUTIONS; round++) {
    const match = /\$\{([^}$\s]+)\}/.exec(text);
    const replacement = match ? (variableOf(match[1]) ?? properties.get(match[1])?.value) : undefined;
    if (!match || replacement === undefined) break;
    text = text.replace(match[0], () => replacement);
  }
  return text;
}

/** `env.NAME`, with a default after `-`, or after `:-` if an empty variable is to get it too. */
function variableOf(reference: string): string | undefined {
  const [, name, mark, fallback] = /^env\.(\w+)(?:(:?-)(.*))?$/.exec(reference) ?? [];
  if (name === undefined) return undefined;
  const value = environmentVariables()[name];
  return mark === ':-' ? value || fallback : (value ?? fallback);
}
