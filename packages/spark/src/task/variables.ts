import { userInfo } from 'node:os';

/** These name files or addresses that mean something else on another machine. */
const LOCAL_ONLY = /PROFILE|_FILE$|BUNDLE|CONTAINER|EC2|ROLE|EXECUTION_ENV|LAMBDA/;
const KEYS = ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'];

/** What this process's environment says about the storage at `locations`. */
export function storageVariables(locations: readonly string[], usesGlue: boolean): Record<string, string> {
  const variables: Record<string, string> = {};
  if (usesGlue || locations.some((location) => /^s3a?:/i.test(location))) {
    for (const [name, value] of Object.entries(process.env))
      if (value && name.startsWith('AWS_') && !LOCAL_ONLY.test(name)) variables[name] = value;
  }
  if (locations.some((location) => /^hdfs:/i.test(location)))
    variables.HADOOP_USER_NAME = process.env.HADOOP_USER_NAME || userInfo().username;
  return variables;
}

/** In a worker, which runs one task at a time. The client's keys are never mixed with the executor's own. */
export async function withVariables<T>(
  variables: Readonly<Record<string, string>>,
  work: () => Promise<T>,
): Promise<T> {
  const names = [...Object.keys(variables), ...(KEYS[0] in variables ? KEYS : [])];
  const before = Object.fromEntries(names.map((name) => [name, process.env[name]]));
  const put = (values: Readonly<Record<string, string | undefined>>): void => {
    for (const name of names) {
      if (values[name] === undefined) delete process.env[name];
      else process.env[name] = values[name];
    }
  };
  put(variables);
  try {
    return await work();
  } finally {
    put(before);
  }
}
