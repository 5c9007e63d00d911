import { corrupt, isPennonError, unsupported } from '../../errors.js';
import type { SegmentFiles } from '../segment/segment-files.js';
import {
  type Layout,
  layoutIn,
  type Metadata,
  optionsInEffect,
  parsed,
  settingsInParams,
  type TextIndexOptions,
  type TextSettings,
} from './settings.js';

export const METADATA_FILE = 'metadata.lance';
// The files of a partition, after its prefix.
export const DOCUMENTS_FILE = 'docs.lance';
export const TOKENS_FILE = 'tokens.lance';
export const POSTINGS_FILE = 'invert.lance';

/** An opened segment. Its partitions are read as queries need them. */
export interface TextContent {
  readonly settings: TextSettings;
  readonly options: TextIndexOptions;
  /** None in Lance's first format, whose postings are not compressed. */
  readonly layout: Layout | undefined;
  /** Whether its tokens are a plain column, as older releases wrote them, rather than a dictionary. */
  readonly hasListedTokens: boolean;
  /** What the names of each one's files start with. */
  readonly partitions: readonly string[];
  readonly retainedBytes: number;
}

/** Throws `Unsupported`, with the reason, for an index that Pennon cannot search. */
export async function readContent(files: SegmentFiles): Promise<TextContent> {
  const { InvertedDetails } = await import('../../generated/inverted.js');
  if (InvertedDetails.decode(files.details).granularity !== 0)
    throw unsupported("Pennon does not read the document_granularity 'list_element'");
  const metadata = await metadataOf(files, METADATA_FILE).catch(async (error: unknown) => {
    if (!isPennonError(error, 'ObjectNotFound')) throw error;
    return undefined;
  });
  if (metadata === undefined) return readFirstFormat(files);
  const partitions = parsed(metadata.get('partitions'));
  if (!Array.isArray(partitions) || !partitions.every(Number.isInteger))
    throw corrupt('A text index does not list its partitions');
  const settings = settingsInParams(metadata.get('params'));
  return {
    settings,
    options: optionsInEffect(settings),
    layout: layoutIn(metadata),
    hasListedTokens: metadata.get('token_set_format') !== 'fst',
    partitions: partitions.map((id) => `part_${id}_`),
    retainedBytes: 1000 + 8 * (metadata.get('params')?.length ?? 0) + 48 * partitions.length,
  };
}

/** It is one partition, and has no file of metadata. */
async function readFirstFormat(files: SegmentFiles): Promise<TextContent> {
  const [metadata, withPosition] = await Promise.all([
    metadataOf(files, TOKENS_FILE),
    files.with(POSTINGS_FILE, async ({ schema }) => schema.fields.some(({ name }) => name === '_position')),
  ]);
  const settings = { ...settingsInParams(metadata.get('tokenizer') ?? '{}'), withPosition };
  return {
    settings,
    options: optionsInEffect(settings),
    layout: undefined,
    hasListedTokens: true,
    partitions: [''],
    retainedBytes: 1000,
  };
}

function metadataOf(files: SegmentFiles, name: string): Promise<Metadata> {
  return files.with(name, async ({ schema }) => schema.metadata);
}
