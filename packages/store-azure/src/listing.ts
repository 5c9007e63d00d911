import type { ListingPage, ObjectInfo } from '@pennon/core/store';
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { notAzureAnswer } from './errors.js';
import { pathOf } from './location.js';

/** Headers and listings differ in the ETag's quotes. */
export function objectInfoOf(path: string, size?: string, modified?: string, etag?: string): ObjectInfo {
  const modifiedMs = Date.parse(modified ?? '');
  if (!/^\d+$/.test(size ?? '') || Number.isNaN(modifiedMs) || !etag) throw notAzureAnswer();
  return { path, size: Number(size), modifiedMs, tag: etag.replaceAll('"', '') };
}

/** Reads the answer to List Blobs. */
export function pageOf(xml: string): ListingPage {
  const root = rootOf(xml);
  const entries = child(root, 'Blobs');
  // Any other page that parses as XML would otherwise pass for an empty folder.
  if (root?.name !== 'EnumerationResults' || entries === undefined) throw notAzureAnswer();
  const objects: ObjectInfo[] = [];
  const folders: string[] = [];
  for (const blob of children(entries, 'Blob')) {
    const property = (name: string): string | undefined => child(child(blob, 'Properties'), name)?.text;
    // Data Lake Storage has real folders, and Hadoop marks its own in the same way.
    const isFolder =
      property('ResourceType') === 'directory' || child(child(blob, 'Metadata'), 'hdi_isfolder')?.text === 'true';
    if (isFolder) folders.push(nameOf(blob));
    else
      objects.push(objectInfoOf(nameOf(blob), property('Content-Length'), property('Last-Modified'), property('Etag')));
  }
  const prefixes = children(entries, 'BlobPrefix').map(nameOf);
  return { objects, folders, prefixes, next: child(root, 'NextMarker')?.text || undefined };
}

function rootOf(xml: string): XmlElement | undefined {
  try {
    return parseXml(xml).root ?? undefined;
  } catch {
    throw notAzureAnswer();
  }
}

/** A name that XML cannot carry comes escaped. */
function nameOf(entry: XmlElement): string {
  const name = child(entry, 'Name');
  if (name === undefined) throw notAzureAnswer();
  return pathOf(name.attributes.Encoded === 'true' ? decodeURIComponent(name.text) : name.text);
}

function children(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (node): node is XmlElement => node instanceof XmlElement && node.name === name,
  );
}

function child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return children(parent, name)[0];
}
