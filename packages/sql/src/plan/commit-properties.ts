import type { ValueType } from '@pennon/core/adapter';
import { isRecord } from '@pennon/core/internal';

type Properties = Readonly<Record<string, string>>;

/** Its value stays text, as every engine can hold. */
export const propertiesType: ValueType<string> = {
  name: 'JSON',
  expected: `a JSON object of strings, such as '{"job":"nightly"}'`,
  quotable: true,
  parse(value) {
    try {
      const parsed: unknown = JSON.parse(String(value));
      return isRecord(parsed) && Object.values(parsed).every((each) => typeof each === 'string')
        ? String(value)
        : undefined;
    } catch {
      return undefined;
    }
  },
};

/** What the session's settings add to each commit, if anything. */
export function commitPropertiesOf(settings: {
  commitProperties: string;
  userMetadata: string;
}): Properties | undefined {
  const { commitProperties, userMetadata } = settings;
  if (commitProperties === '{}' && userMetadata === '') return undefined;
  return { ...JSON.parse(commitProperties), ...(userMetadata !== '' && { userMetadata }) };
}
