import { createContext, Script } from 'node:vm';
import duckdb, { type Connection } from '@duckdb/node-bindings';
import { KERNELS } from '../../kernels/all.js';
import type { KernelUse } from '../../kernels/kernel.js';
import { Refusal, type Value } from '../../kernels/kernel.js';
import { findZone, type Zone } from '../../values/zone.js';
import { decodeColumn, encodeColumn } from './values.js';
import { logicalTypeOf, readVector, writeVector } from './vectors.js';

/** For 2,048 rows. An interrupt cannot reach a regular expression that backtracks without end, but a timeout can. */
const BACKTRACKING_LIMIT_MS = 10_000;
const CALL = new Script('work()');
let sandbox: { work?: () => Value[] } | undefined;

export function registerKernel(connection: Connection, { id, name, types, result, zone, safe }: KernelUse): void {
  const kernel = KERNELS[name];
  const run = kernel.create({ types, result, zone: findZone(zone) as Zone }) as (...args: Value[]) => Value | undefined;
  const one = (args: Value[]): Value => {
    try {
      return kernel.takesNulls || !args.includes(null) ? (run(...args) ?? null) : null;
    } catch (error) {
      if (safe && error instanceof Refusal) return null;
      throw error;
    }
  };
  const scalar = duckdb.create_scalar_function();
  duckdb.scalar_function_set_name(scalar, id);
  for (const type of types) duckdb.scalar_function_add_parameter(scalar, logicalTypeOf(type));
  duckdb.scalar_function_set_return_type(scalar, logicalTypeOf(result));
  duckdb.scalar_function_set_special_handling(scalar);
  if (kernel.isVolatile) duckdb.scalar_function_set_volatile(scalar);
  duckdb.scalar_function_set_function(scalar, (info, input, output) => {
    try {
      const count = duckdb.data_chunk_get_size(input);
      const columns = types.map((type, at) =>
        decodeColumn(readVector(duckdb.data_chunk_get_vector(input, at), type, count), type),
      );
      const all = (): Value[] => columns[0].map((_, row) => one(columns.map((column) => column[row])));
      writeVector(output, result, encodeColumn(kernel.backtracks ? withinLimit(all) : all(), result), 0, count);
    } catch (error) {
      duckdb.scalar_function_set_error(info, (error as Error).message);
    }
  });
  duckdb.register_scalar_function(connection, scalar);
}

function withinLimit(work: () => Value[]): Value[] {
  sandbox ??= createContext({});
  sandbox.work = work;
  try {
    return CALL.runInContext(sandbox, { timeout: BACKTRACKING_LIMIT_MS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new Error(`A regular expression backtracked for more than ${BACKTRACKING_LIMIT_MS / 1000} seconds`);
  }
}
