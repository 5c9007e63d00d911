// What S3 takes from the machine that it runs on: its files, its identities and its MD5.
import { createHash, getFips } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { S3ClientConfig } from '@aws-sdk/client-s3';
import type { S3Config, SignIn } from './s3-config.js';

export type CredentialSource = Extract<S3ClientConfig['credentials'], (...args: never[]) => unknown>;

const HASH_SLICE_BYTES = 4 << 20;

/** In base64. A process in FIPS mode has no MD5. */
export async function md5Of(body: Uint8Array | string): Promise<string | undefined> {
  if (getFips()) return undefined;
  const hash = createHash('md5');
  if (typeof body === 'string') return hash.update(body).digest('base64');
  for (let start = 0; start < body.length; start += HASH_SLICE_BYTES) {
    if (start > 0) await nextTurn();
    hash.update(body.subarray(start, start + HASH_SLICE_BYTES));
  }
  return hash.digest('base64');
}

/** From `~/.aws/config` and `~/.aws/credentials`. The SDK's own search would go on to ask the instance's metadata. */
export async function regionOfProfile(profile: string | undefined): Promise<string | undefined> {
  const { getProfileName, parseKnownFiles } = await import('@smithy/core/config');
  return (await parseKnownFiles({ ignoreCache: true }))[getProfileName({ profile })]?.region;
}

/** Asks only the source that `signIn` names, so a failure never falls back on another identity. */
export async function credentialSource(
  signIn: SignIn,
  keys: Exclude<S3Config['credentials'], 'anonymous'>,
  clientConfig: Pick<S3ClientConfig, 'region' | 'requestHandler' | 'logger' | 'maxAttempts'> & { endpoint?: string },
): Promise<CredentialSource> {
  const providers = await import('@aws-sdk/credential-providers');
  const { kind, profile, roleArn, sessionName: roleSessionName = 'pennon' } = signIn;
  if (kind === 'web identity')
    return providers.fromTokenFile({ webIdentityTokenFile: signIn.tokenFile, roleArn, roleSessionName, clientConfig });
  const source =
    kind === 'container'
      ? providers.fromHttp({
          awsContainerCredentialsFullUri: signIn.containerUri,
          awsContainerCredentialsRelativeUri: signIn.containerPath,
          awsContainerAuthorizationTokenFile: signIn.containerTokenFile,
        })
      : kind === 'profile'
        ? providers.fromIni({ profile, clientConfig, ignoreCache: true })
        : providers.fromNodeProviderChain({ clientConfig });
  if (roleArn === undefined) return source;
  return providers.fromTemporaryCredentials({
    masterCredentials: keys ? { ...keys } : source,
    params: { RoleArn: roleArn, RoleSessionName: roleSessionName, ExternalId: signIn.externalId },
    clientConfig,
  });
}
