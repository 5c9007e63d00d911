import { withChildFields, withFieldType } from '@pennon/core/internal/arrow';
import { DataType } from 'apache-arrow';

/** The type without dictionaries, and with each leaf replaced. */
export function withLeaves(type: DataType, replace: (leaf: DataType) => DataType): DataType {
  if (DataType.isDictionary(type)) return withLeaves(type.dictionary, replace);
  if (!type.children?.length) return replace(type);
  return withChildFields(
    type,
    type.children.map((child) => withFieldType(child, withLeaves(child.type, replace))),
  );
}
