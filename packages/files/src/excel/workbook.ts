import type { MemoryHold, Yielder } from '@pennon/core/internal';
import type { Spool } from '../archive/spool.js';
import type { ZipEntry } from '../archive/zip.js';
import { type Spelling, spellingOf } from './numbers.js';
import { localName, parseXml, unescaped, type XmlHandlers } from './xml.js';

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly part: ZipEntry;
}

/** What the sheets of a workbook share. */
export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  /** By the number of a cell's style. */
  readonly spellings: readonly Spelling[];
}

const BYTES_PER_ITEM = 48;

export async function readWorkbook(
  entries: readonly ZipEntry[],
  spool: Spool,
  hold: MemoryHold,
  yielder: Yielder,
): Promise<Workbook> {
  const parts = new Map(entries.map((entry) => [entry.path.toLowerCase(), entry]));
  const read = async (part: ZipEntry | undefined, handlers: XmlHandlers): Promise<void> => {
    if (part === undefined) return;
    spool.expect(part.size);
    hold.grow(part.size);
    for await (const _ of parseXml(part, handlers)) await yielder.step();
  };
  const links = new Map<string | undefined, { kind?: string; part?: ZipEntry }>();
  await read(parts.get('xl/_rels/workbook.xml.rels'), {
    open(_, { Id, Type, Target = '' }) {
      const path = Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`;
      links.set(Id, { kind: Type?.split('/').at(-1), part: parts.get(path.toLowerCase()) });
    },
  });
  const partOf = (wanted: string): ZipEntry | undefined =>
    [...links.values()].find(({ kind }) => kind === wanted)?.part;

  const sheets: Sheet[] = [];
  let epoch: 1900 | 1904 = 1900;
  await read(parts.get('xl/workbook.xml'), {
    open(tag, attributes) {
      const { name = '', state = 'visible', date1904 } = attributes;
      if (tag === 'workbookPr' && (date1904 === '1' || date1904 === 'true')) epoch = 1904;
      if (tag !== 'sheet') return;
      const { kind, part } =
        links.get(attributes[Object.keys(attributes).find((key) => localName(key) === 'id') ?? '']) ?? {};
      if (kind === 'worksheet' && part) sheets.push({ name: unescaped(name), isHidden: state !== 'visible', part });
    },
  });

  const [formats, spellings] = [new Map<string, string | undefined>(), [] as Spelling[]];
  let list = '';
  await read(partOf('styles'), {
    open(tag, { numFmtId = '0', formatCode }) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(tag)) list = tag;
      else if (tag === 'numFmt' && list === 'numFmts') formats.set(numFmtId, formatCode);
      else if (tag === 'xf' && list === 'cellXfs')
        spellings.push(spellingOf(Number(numFmtId), formats.get(numFmtId), epoch));
    },
  });

  const [strings, text] = [[] as string[], new RichText()];
  await read(partOf('sharedStrings'), {
    open: (tag) => text.open(tag),
    close(tag, content) {
      text.close(tag, content);
      if (tag !== 'si') return;
      hold.grow(BYTES_PER_ITEM);
      strings.push(text.take());
    },
  });
  return { sheets, strings, spellings };
}

/** Joins the runs of a text, without the guides to their pronunciation. */
export class RichText {
  #text = '';
  #inGuide = false;

  open(tag: string): void {
    if (tag === 'rPh') this.#inGuide = true;
  }

  close(tag: string, content: string): void {
    if (tag === 'rPh') this.#inGuide = false;
    else if (tag === 't' && !this.#inGuide) this.#text += content;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return unescaped(text);
  }
}
