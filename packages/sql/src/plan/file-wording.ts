import { isPennonError, PennonError } from '@pennon/core';

/** Where SQL does not spell a flag as its name in camelCase. */
const OPTIONS: Readonly<Record<string, string>> = {
  '--no-formula-guard': 'formulaGuard = false',
  '--no-header': 'header = false',
  '--partition-by': 'PARTITIONED BY',
  '--format': 'USING',
  '--sql': 'The query',
};

/** The readers and writers of files name options as the command's flags. Text in quotes is the user's. */
export function inSqlWords(message: string): string {
  return message.replace(
    /(?<!\w)'[^']*'(?!\w)|(?<= |^)--type (\S+)=(\w+)|(?<= |^)--[a-z][a-z-]*/g,
    (found, column?: string, type?: string) => {
      if (found.startsWith("'")) return found;
      if (column !== undefined) return `the option 'type.${column}' = '${type}'`;
      return OPTIONS[found] ?? `the option ${found.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase())}`;
    },
  );
}

export function failInSqlWords(error: unknown): never {
  if (!isPennonError(error) || inSqlWords(error.message) === error.message) throw error;
  throw new PennonError(error.code, inSqlWords(error.message), { cause: error, retryable: error.retryable });
}
