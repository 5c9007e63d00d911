// Core's messages name the library's options. Here they get the flags and keys of the command that is running.
import {
  CATALOG_SETTINGS,
  RESOURCE_SETTINGS,
  reworded,
  type Vocabulary,
  vocabularyOf,
  WRITE_SETTINGS,
} from '@pennon/core/internal';
import { runningCommand } from './running-command.js';

/** Where a command's flag has another name than the option that it sets. */
const RENAMED: Readonly<Record<string, Vocabulary>> = {
  load: { "the option 'schema'": '--type' },
  stream: { "the option 'schema'": '--type' },
  sql: { "'threads' limits": '--threads limits', "with 'engine'": 'with --remote' },
  search: {
    k: '--limit',
    maximumNprobes: '--max-nprobes',
    minimumNprobes: '--nprobes',
    distanceRange: '--min-distance and --max-distance',
    "'distanceRange' has a lower bound of": '--min-distance is',
    'its upper bound of': 'the --max-distance of',
    "'useIndex' cannot be false": 'it cannot go with --exact',
    "the option 'withPosition'": 'with_position = true',
  },
};
const STATEMENTS: Vocabulary = {
  createIndex: 'ALTER TABLE ... CREATE INDEX',
  updateIndices: 'ALTER TABLE ... OPTIMIZE INDEX',
  alterColumn: 'ALTER TABLE ... ALTER COLUMN',
  updateColumns: 'ALTER TABLE ... UPDATE COLUMNS',
};

export function inUsersWords(message: string): string {
  const { command, args } = runningCommand;
  const flags = (command?.options ?? []).map((option) => [option.attributeName(), option.long ?? null]);
  const vocabulary = {
    ...vocabularyOf(CATALOG_SETTINGS, RESOURCE_SETTINGS, WRITE_SETTINGS),
    ...STATEMENTS,
    ...{ signal: null, onProgress: null },
    ...Object.fromEntries(flags),
    ...RENAMED[command?.name() ?? ''],
  };
  return reworded(message, vocabulary, args.join(' '));
}
