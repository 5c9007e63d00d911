import { userInfo } from 'node:os';

/** For each cloud, the variables that mean the same on another machine, and those among them that say who asks. */
const CLOUDS = [
  {
    scheme: /^s3a?:/i,
    portable: /^AWS_(?!.*(?:PROFILE|_FILE$|BUNDLE|CONTAINER|EC2|ROLE|EXECUTION_ENV|LAMBDA))/,
    identity: /^AWS_(?:ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN)$/,
  },
  {
    scheme: /^(?:az|abfss?):/i,
    portable: /^AZURE_(?:STORAGE_|ALLOW_HTTP$|SKIP_SIGNATURE$|USE_FABRIC)/,
    identity: /^AZURE_(?:STORAGE_)?(?:\w*KEY|\w*TOKEN|CLIENT_SECRET|SKIP_SIGNATURE)$/,
  },
  {
    scheme: /^gs:/i,
    portable: /^GOOGLE_(?:SERVICE_ACCOUNT_KEY|\w+_TOKEN|BASE_URL|ALLOW_HTTP|SKIP_SIGNATURE)$/,
    identity: /^GOOGLE_(?:SERVICE_ACCOUNT\w*|APPLICATION_CREDENTIALS|\w+_TOKEN|SKIP_SIGNATURE)$/,
  },
];
/** Without its secret, an application's id would be taken for that of the executor's own identity. */
const AZURE_APPLICATION = /^AZURE_(?:CLIENT_ID|CLIENT_SECRET|TENANT_ID|AUTHORITY_HOST)$/;

/** What this process's environment says about the storage at `locations`. */
export function storageVariables(locations: readonly string[], usesGlue: boolean): Record<string, string> {
  const places = usesGlue ? [...locations, 's3:'] : locations;
  const used = CLOUDS.filter(({ scheme }) => places.some((location) => scheme.test(location)));
  const patterns = used.map(({ portable }) => portable);
  if (process.env.AZURE_CLIENT_SECRET && used.some(({ scheme }) => scheme.test('az:')))
    patterns.push(AZURE_APPLICATION);
  const variables: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env))
    if (value && patterns.some((pattern) => pattern.test(name))) variables[name] = value;
  if (locations.some((location) => /^hdfs:/i.test(location)))
    variables.HADOOP_USER_NAME = process.env.HADOOP_USER_NAME || userInfo().username;
  return variables;
}

/** In a worker, which runs one task at a time. The client's keys are never mixed with the executor's own. */
export async function withVariables<T>(
  variables: Readonly<Record<string, string>>,
  work: () => Promise<T>,
): Promise<T> {
  const given = Object.keys(variables);
  const replaced = CLOUDS.filter(({ identity }) => given.some((name) => identity.test(name)));
  const names = [
    ...given,
    ...Object.keys(process.env).filter((name) => replaced.some(({ identity }) => identity.test(name))),
  ];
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
