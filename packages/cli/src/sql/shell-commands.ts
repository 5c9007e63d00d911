import type { OutputFormat } from '@pennon/files';

/** How the shell prints rows. Its commands change this. */
export interface Display {
  format: OutputFormat;
  maxRows: number;
}

const FORMATS: readonly OutputFormat[] = ['table', 'csv', 'jsonl'];
const HELP = `End a statement with ; and press Tab to complete a name. Ctrl-C cancels a statement.

  help, \\?          this text
  \\rows N | all     print at most N rows of a result
  \\format NAME      print rows as ${FORMATS.join(', ')}
  exit, Ctrl-D      leave

  SHOW NAMESPACES;  SHOW TABLES [IN n];  USE n;  DESCRIBE [EXTENDED] t;  SHOW INDEXES FROM t;
  SELECT ... FROM t [VERSION AS OF 3];  SELECT * FROM csv.\`file.csv\`;  EXPLAIN [ANALYZE] SELECT ...;
  CREATE TABLE t (id BIGINT, name STRING);  CREATE TABLE t AS SELECT ...;  DROP TABLE t [PURGE];
  INSERT INTO t ...;  UPDATE t SET ...;  DELETE FROM t WHERE ...;  MERGE INTO t USING ...;
  ALTER TABLE t CREATE INDEX i USING btree (c);  OPTIMIZE t;  VACUUM t;  DESCRIBE HISTORY t;`;

/** Runs a line that is the shell's own, and gives what to answer. Undefined for a line of SQL. */
export function answerTo(line: string, display: Display): string | undefined {
  const [name, value, more] = line.trim().replace(/;$/, '').toLowerCase().split(/\s+/);
  if (['help', '\\?', '\\h', '\\help', '.help', '?'].includes(name)) return HELP;
  if (name === '\\rows') {
    if (more !== undefined || !/^(?:all|[1-9]\d{0,14})$/.test(value ?? 'all')) return 'Write \\rows 100, or \\rows all';
    if (value !== undefined) display.maxRows = value === 'all' ? Number.POSITIVE_INFINITY : Number(value);
    return `Printing ${Number.isFinite(display.maxRows) ? `at most ${display.maxRows}` : 'all'} rows of a result`;
  }
  if (name === '\\format') {
    const format = more === undefined ? FORMATS.find((each) => each === value) : undefined;
    display.format = format ?? display.format;
    return format ? `Printing rows as ${format}` : `Write \\format and one of ${FORMATS.join(', ')}`;
  }
  return name.startsWith('\\') ? 'The shell has no such command. Type help' : undefined;
}
