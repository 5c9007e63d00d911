// to_char, to_number and to_binary.
import { invalidInput } from '@pennon/core/adapter';
import { numberFormatOf } from '../../kernels/number-format.js';
import { BINARY, type DecimalType, decimal, isDatetime, isNumeric, STRING } from '../../types/sql-type.js';
import { asDecimal } from '../../types/widen.js';
import { coerce } from '../typed/coerce.js';
import { constant, nullOf, requireConstant, type Typed, typed } from '../typed/typed.js';
import { constantText, type Functions, matched, named, type SqlFunction, viaKernel } from './signature.js';

function typeOfFormat(format: Typed, name: string): DecimalType {
  const text = constantText(format, `The format of ${name}`);
  const found = numberFormatOf(text);
  if (found) return found.type;
  throw invalidInput(
    `'${text.slice(0, 100)}' is not a number format. One reads [S|MI][$]digits[.digits][S|MI|PR], as 'S$9,999.00' does`,
  );
}

const toChar: SqlFunction = (args, translation, name) => {
  const [value, format] = matched('any, string', args, translation, name);
  if (isDatetime(value.type)) return viaKernel('date_format', 'timestamp, string -> string')(args, translation, name);
  if (format.literal === null) return nullOf(STRING);
  if (value.type.kind === 'binary') {
    const encoding = constantText(format, `The format of ${name}`).toLowerCase();
    if (encoding === 'hex') return typed(`hex(${value.sql})`, STRING);
    if (encoding === 'base64') return translation.kernel('base64', [value], STRING);
    if (encoding === 'utf-8') return translation.kernel('decode_charset', [value, format], STRING);
    throw invalidInput(`For a binary, the format of ${name} is 'hex', 'base64' or 'utf-8'`);
  }
  typeOfFormat(format, name);
  const exact = isNumeric(value.type) ? asDecimal(value.type) : decimal(38, 18);
  return translation.kernel('number_text', [coerce(value, exact, name, translation), format], STRING);
};

export const CONVERSIONS: Functions = {
  ...named('to_char to_varchar', toChar),
  ...named<SqlFunction>('to_number try_to_number', (args, translation, name) => {
    const values = matched('string, string', args, translation, name);
    if (values[1].literal === null) return nullOf(decimal(10, 0));
    return translation.kernel('parse_number', values, typeOfFormat(values[1], name), name !== 'to_number');
  }),
  ...named<SqlFunction>('to_binary try_to_binary', (args, translation, name) => {
    const [text, format = constant('hex', STRING)] = matched('string, string?', args, translation, name);
    return translation.kernel(
      'to_binary',
      [text, requireConstant(format, `The format of ${name}`)],
      BINARY,
      name !== 'to_binary',
    );
  }),
};
