import { SaxesParser } from 'saxes';
import type { ZipEntry } from '../archive/zip.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Tags come without their prefix. `text` is that between the end of the tag before and this end tag. */
export interface XmlHandlers {
  open?(tag: string, attributes: Attributes): void;
  close?(tag: string, text: string): void;
}

/** Parses a part of a workbook as it is unpacked, and pauses after each chunk. No entity is ever expanded. */
export async function* parseXml(part: ZipEntry, { open, close }: XmlHandlers): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false });
  let text = '';
  const append = (more: string): void => {
    text += more;
  };
  parser.on('text', append);
  parser.on('cdata', append);
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    open?.(localName(name), attributes as Attributes);
  });
  parser.on('closetag', ({ name }) => close?.(localName(name), text));
  const decoder = new TextDecoder('utf-8', { fatal: true });
  for await (const chunk of part.content()) {
    for (let at = 0; at < chunk.length; at += 1 << 16) {
      parser.write(decoder.decode(chunk.subarray(at, at + (1 << 16)), { stream: true }));
      yield;
    }
  }
  parser.close();
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** A workbook writes a character that XML lacks as `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}
