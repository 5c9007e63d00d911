import { Command, Option } from 'commander';
import { formatOption, parseCount, parseNames, TABLE_ARGUMENT, withRowFlags, withVersionFlags } from '../flags.js';
import { collectVectors, parseFuzziness, parseNumber, parseTextQuery } from '../search/arguments.js';
import { runSearch, type SearchFlags } from '../search/run.js';
import type { WithSession } from '../session.js';

export function searchCommand(withSession: WithSession): Command {
  const command = new Command('search')
    .description('print the rows that best match some words, a vector, or both')
    .argument(...TABLE_ARGUMENT)
    .option('--text <words>', 'plain words, of which any may match')
    .option('--vector <0.1,0.2,...>', 'a vector; repeat for several', collectVectors)
    .option('--column <name>', 'the column of vectors, or without a vector that of text')
    .option('--limit <rows>', 'how many rows to find (default: 10)', parseCount)
    .option('--offset <rows>', 'leave out this many first', parseCount)
    .option('--where <sql>', 'search only the rows that pass this filter')
    .option('--postfilter', 'apply --where to the rows that were found instead')
    .option('--fast-search', 'leave out the rows that the index does not have yet')
    .option('--columns <a,b>', 'which columns to print beside the scores', parseNames)
    .option('--explain', 'print how the search would run instead');
  withVersionFlags(withRowFlags(command)).addOption(formatOption());
  return withHybridFlags(withVectorFlags(withTextFlags(command))).action((table: string, flags: SearchFlags) =>
    withSession((session) => runSearch(session, table, flags)),
  );
}

function withTextFlags(command: Command): Command {
  const ofWords = ['allWords', 'fuzziness'];
  return command
    .optionsGroup('Words:')
    .option('--text-column <a,b>', 'where to look (default: every column with a text index)', parseNames)
    .option('--all-words', 'every word must match')
    .option('--fuzziness <edits>', 'how many characters of a word may differ, or auto', parseFuzziness)
    .addOption(new Option('--phrase', 'the words must come in this order').conflicts(ofWords))
    .option('--slop <words>', 'how many other words may come between those of a phrase', parseCount)
    .addOption(
      new Option('--text-query <json>', 'a structured query, in place of --text')
        .argParser(parseTextQuery)
        .conflicts(['text', 'phrase', 'slop', ...ofWords]),
    );
}

function withVectorFlags(command: Command): Command {
  const metrics = ['l2', 'cosine', 'dot', 'hamming'];
  return command
    .optionsGroup('Vectors:')
    .addOption(new Option('--metric <metric>', "default: the index's, or l2").choices(metrics))
    .option('--min-distance <distance>', 'find only rows at least this far', parseNumber)
    .option('--max-distance <distance>', 'find only rows nearer than this', parseNumber)
    .option('--nprobes <count>', 'how many partitions of the index to search (default: 20)', parseCount)
    .option('--max-nprobes <count>', 'the most partitions to search, even if they hold too few rows', parseCount)
    .option('--ef <count>', 'how many candidates to keep in an HNSW graph', parseCount)
    .option('--refine-factor <count>', 'rank this many times as many rows by their true distances', parseCount)
    .option('--exact', 'use no index');
}

function withHybridFlags(command: Command): Command {
  return command
    .optionsGroup('Words and a vector together:')
    .option('--candidates <rows>', 'how many rows to take from each ranking', parseCount)
    .option('--rrf-k <number>', 'the constant of fusion by reciprocal rank (default: 60)', parseNumber)
    .addOption(
      new Option('--vector-weight <0..1>', "fuse by weights instead, with this share for the vector's ranking")
        .argParser(parseNumber)
        .conflicts('rrfK'),
    );
}
