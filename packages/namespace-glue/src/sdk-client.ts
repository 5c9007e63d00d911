import { Glue, type GlueClientConfig } from '@aws-sdk/client-glue';
import { AwsFailure, failureOf } from './aws-errors.js';
import type { GlueSettings } from './settings.js';

/** Servers drop idle connections. Dropping them first keeps a change from meeting the drop. */
const AGENT = { keepAlive: true, timeout: 15_000 };

/** The SDK signs, sends and parses. Its own retries would repeat a change whose answer was lost. */
export function createSdkClient(settings: GlueSettings): Glue {
  const { region, endpoint, assumeRoleArn } = settings;
  const credentials = assumeRoleArn === undefined ? ownCredentials(settings) : () => assumeRole(settings);
  return new Glue({ ...commonConfig(endpoint), region, credentials });
}

function commonConfig(endpoint: string | undefined) {
  return {
    maxAttempts: 1,
    retryMode: 'standard',
    defaultsMode: 'legacy',
    requestHandler: { httpAgent: AGENT, httpsAgent: AGENT },
    ...(endpoint && { endpoint, useFipsEndpoint: false, useDualstackEndpoint: false }),
  } satisfies GlueClientConfig;
}

interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

function ownCredentials({ accessKeyId, secretAccessKey, sessionToken }: GlueSettings): Credentials | undefined {
  return accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined;
}

/** The SDK keeps the result, and asks again five minutes before it expires. */
async function assumeRole(settings: GlueSettings): Promise<Credentials> {
  const { STS } = await import('@aws-sdk/client-sts');
  const sts = new STS({
    ...commonConfig(settings.assumeRoleEndpoint),
    region: settings.assumeRoleRegion ?? settings.region,
    credentials: ownCredentials(settings),
  });
  const what = `Assuming the role ${settings.assumeRoleArn}`;
  const abortSignal = AbortSignal.timeout(settings.timeout);
  try {
    const request = {
      RoleArn: settings.assumeRoleArn,
      RoleSessionName: settings.assumeRoleSessionName ?? 'pennon',
      ExternalId: settings.assumeRoleExternalId,
      DurationSeconds: settings.assumeRoleTimeoutSec ?? 3600,
    };
    const { Credentials: given } = await sts.assumeRole(request, { abortSignal });
    if (!given?.AccessKeyId || !given.SecretAccessKey) throw new Error('the answer has no credentials');
    const { AccessKeyId, SecretAccessKey, SessionToken, Expiration } = given;
    return {
      accessKeyId: AccessKeyId,
      secretAccessKey: SecretAccessKey,
      sessionToken: SessionToken,
      expiration: Expiration,
    };
  } catch (error) {
    if (abortSignal.aborted) throw new AwsFailure('ServiceUnavailable', `${what}: no answer in time (timeout)`, true);
    const { code, message } = failureOf(error, what);
    throw new AwsFailure(code, message, true);
  } finally {
    sts.destroy();
  }
}
