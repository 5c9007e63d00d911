// An INVERTED index lists, for each token, the rows that have it. A segment is cut into partitions, each with its own
// numbers for tokens and for rows, which are its documents.
import { DataType, Type } from 'apache-arrow';
import { typeName } from '../../arrow/type-name.js';
import { isPennonError, messageOf } from '../../errors.js';
import type { LanceField } from '../../file/schema.js';
import { differsWhenStored } from '../../read/user-schema.js';
import type { IndexKind } from '../kind.js';
import type { Builder } from '../segment/build.js';
import type { Segment } from '../segment/locator.js';
import { isUnusable, type SegmentFiles, type Unusable } from '../segment/segment-files.js';
import { readContent, type TextContent } from './content.js';
import { checkedSettingsOf, TEXT_OPTION_NAMES, type TextIndexOptions, type TextSettings } from './settings.js';

export const INVERTED: IndexKind<TextContent, TextIndexOptions> = {
  types: { inverted: TEXT_OPTION_NAMES, fts: TEXT_OPTION_NAMES },
  newestVersion: 3,
  opensEmptySegments: true,
  refusalOf: (_type, name, field) => refusalOfText(name, field),
  open,
  describe: ({ options }) => ({ textOptions: options }),
  builder: (_type, _field, options) => builderOf(checkedSettingsOf(options), []),
  optionsOf: (_message, [{ content }]) => content.options,
  extender: (segments) => builderOf(segments[0].content.settings, segments),
};

export function refusalOfText(name: string, field: LanceField): string | undefined {
  const isList = field.type.typeId === Type.List || field.type.typeId === Type.LargeList;
  const item = isList ? field.type.children[0].type : field.type;
  if ((DataType.isUtf8(item) || DataType.isLargeUtf8(item)) && !differsWhenStored(field)) return undefined;
  const held = field.blob ? 'a blob' : differsWhenStored(field) ? 'JSON' : typeName(field.type);
  return `Full-text search is for text and lists of text, and column '${name}' is ${held}`;
}

function builderOf(settings: TextSettings, segments: readonly Segment<TextContent>[]): Builder {
  // After a lost go, the segments' locators are for a version that is past.
  return async (build, lost) => (await import('./build/build.js')).buildInverted(build, settings, lost ? [] : segments);
}

async function open(files: SegmentFiles): Promise<TextContent | Unusable> {
  const load = (): Promise<TextContent | Unusable> => readContent(files).catch(unusableIfUnsupported);
  return files.cached('content', load, (content) => (isUnusable(content) ? 0 : content.retainedBytes));
}

function unusableIfUnsupported(error: unknown): Unusable {
  if (isPennonError(error, 'Unsupported')) return { unusable: messageOf(error) };
  throw error;
}
