// The kernels of expressions. slots.ts says what they have in common.
export { exprAddMonths, exprCalendar, exprMakeDate } from './calendar';
export { exprFormatInstant, exprFormatNumber, exprFormatUuid, exprParseInstant, exprParseNumber } from './casts';
export { exprApplyValidity, exprDeferLists, exprEvenSpans, exprGather, exprNarrow, exprPack, exprPackBits, exprSelect, exprSpans, exprWiden, exprWidenBits, exprWidenFloats } from './columns';
export { exprJsonContains, exprJsonElement, exprJsonLength, exprJsonMember, exprJsonRoot, exprJsonScalar, exprJsonText } from './json';
export { exprLike, exprMarkWildcards } from './like';
export { exprExtreme, exprFieldOfItems, exprItem, exprItemPosition, exprOverlap, exprSpread } from './lists';
export { exprAmong, exprChoose, exprCompare, exprIs, exprJunction } from './logic';
export { exprExact, exprExactAbs, exprFloat, exprFloatUnary, exprRound, exprStillFinite, exprToDecimal, exprToDouble, exprToExact, exprWithin } from './numbers';
export { exprAddStates, exprKeepDeferred, exprListDeferred, exprRepeatFirst, exprUseStates } from './slots';
export { exprChangeCase, exprCharacter, exprInitcap, exprJoin, exprPad, exprRepeat, exprReplace, exprReverse, exprTranslate } from './text-makers';
export { exprContains, exprEdge, exprFirstCodePoint, exprHasEdge, exprIfAscii, exprLength, exprPosition, exprSpanLength, exprSplit, exprSplitPart, exprSubstring, exprTrim } from './text-parts';
