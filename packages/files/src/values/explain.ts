import { isText, typeName } from '@pennon/core/internal/arrow';
import { DataType, Precision } from 'apache-arrow';
import { type InputFile, notify, quoted } from '../input-file.js';
import { FLOAT32_DIGITS, numberRangesOf } from './infer.js';
import type { Example } from './number-profile.js';
import { readNumeral } from './numbers.js';
import type { Shape } from './shape.js';

const WITH_UNIT = /^(?:[-(]?\p{Sc} ?-?[\d.,]+\)?|-?[\d.,]+(?: ?(?:%|\p{Sc}|°[CF]?)| [A-Za-z]{1,3}))$/u;
const DATE_NAME = /date|datum|fecha|time|day$|_at$|_on$|born|birth|created|updated|ordered|shipped/i;
/** 1982 to 2064, as spreadsheets count days. */
const SERIAL_DATE = /^[3-5]\d{4}(?:[.,]\d+)?$/;

const BARE_AMONG_STRINGS = 'is among strings, so it is kept as text';

/** Tells of a reading that the file's owner may not expect. `isNew` says that the table has no type for the column. */
export function explainReading(file: InputFile, column: string, shape: Shape, type: DataType, isNew: boolean): void {
  const say = (example: Example | undefined, message: string): void => {
    if (example) notify(file, { line: example.line, column }, `${quoted(example.text)} ${message}`);
  };
  const { first, kind, misfit, afterMisfit: after, numbers } = shape;
  const asText = isText(DataType.isDictionary(type) ? type.dictionary : type);
  if (!asText) say(shape.marker, 'is read as null');
  const isNarrow = DataType.isFloat(type) && type.precision !== Precision.DOUBLE && !file.source.origin?.exported;
  if (isNarrow && !isNew && numberRangesOf([shape]).some(({ wholeDigits }) => wholeDigits > FLOAT32_DIGITS))
    notify(
      file,
      { column },
      `numbers of over 7 digits are rounded, as ${typeName(type)} has them. --merge-schema widens the column`,
    );
  if (!isNew || file.options.type?.[column]) return;
  explainWithin(file, column, shape, type);
  if (!first) return;
  if (!asText) {
    const serial = SERIAL_DATE.test(first.text) && DATE_NAME.test(column);
    if (serial) say(first, "is kept as a number. If it is a spreadsheet's serial date, format the cells as dates");
    const { commas, ledger, exponent, paddedFraction, hasFloats, mayBeVersions } = numbers.spellings;
    const odd = hasFloats ? undefined : ((file.options.decimal ? undefined : commas) ?? ledger ?? exponent);
    const remedy = `--type ${column}=string keeps the text`;
    if (odd) say(odd, `is read as the number ${Number(readNumeral(odd.text, shape.decimal)?.plain)}. ${remedy}`);
    else if (mayBeVersions) say(paddedFraction, `is read as the number ${Number(paddedFraction?.text)}. ${remedy}`);
  } else if (kind === 'mixed') return;
  else if (misfit && shape.count > 1) say(misfit, `is no ${misfit.among}, so the column is text`);
  else if (after && after.count > 1 && after.kind !== 'text') say(misfit, `is no ${after.kind}, so the column is text`);
  else if (shape.hasStrings && shape.bare) say(shape.bare, BARE_AMONG_STRINGS);
  else if (WITH_UNIT.test(first.text)) say(first, 'has a unit or a currency sign, so the column is text');
  else if (kind === 'date')
    say(first, 'is among times with and without a zone, or other values, so the column is text');
  else if (kind === 'number' && shape.hasStrings && !numbers.code) {
    say(first, 'is a number stored as a string, so the column is text. --type COLUMN=TYPE converts it');
  }
}

/** Tells of each place within JSON values that became text because its values differ in kind. */
function explainWithin(file: InputFile, column: string, shape: Shape, type: DataType, isInner = false): void {
  const { mixture, bare, item, fields } = shape;
  if (mixture) notify(file, { line: mixture.line, column }, `${mixture.cause}, so it is kept as JSON text`);
  else if (isInner && isText(type) && bare && shape.hasStrings)
    notify(file, { line: bare.line, column }, `${quoted(bare.text)} ${BARE_AMONG_STRINGS}`);
  for (const child of type.children ?? []) {
    const inner = item ?? fields.get(child.name);
    if (inner) explainWithin(file, item ? column : `${column}.${child.name}`, inner, child.type, true);
  }
}
