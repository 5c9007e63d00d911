import type { S3Client } from '@aws-sdk/client-s3';
import { environmentVariables, isPennonError, LiveConfig, type Network, type StoreContext } from '../kit.js';
import { demandsChecksum } from './checksums.js';
import { regionOfProfile } from './host.js';
import { type S3Config, s3ConfigOf } from './s3-config.js';
import { answerOf, s3Error } from './s3-errors.js';
import { createSdkClient } from './sdk-client.js';

/** What one attempt at a request works with. */
export interface Attempt {
  readonly client: S3Client;
  readonly inputs: S3Config['inputs'];
  readonly send: { readonly abortSignal: AbortSignal };
  /** The bucket takes no upload without a checksum. */
  readonly needsMd5: boolean;
}

/** One each for the region, the credentials and the checksum. */
const MAX_CORRECTIONS = 3;

/** Sends requests to one bucket, with fresh credentials, to the right region, and with retries. */
export class Bucket {
  readonly name: string;
  readonly uriOf: (path: string) => string;
  readonly #network: Network;
  readonly #config: LiveConfig<S3Config>;
  #region: string;
  #needsMd5 = false;
  #made: { readonly config: S3Config; readonly region: string; readonly client: S3Client } | undefined;

  private constructor({ authority, network, uriOf }: StoreContext, config: LiveConfig<S3Config>, region: string) {
    this.name = authority;
    this.uriOf = uriOf;
    this.#network = network;
    this.#config = config;
    this.#region = region;
  }

  static async open(context: StoreContext): Promise<Bucket> {
    const config = new LiveConfig(context, (options) => s3ConfigOf(context.authority, options, environmentVariables()));
    const { region, profile } = config.latest;
    return new Bucket(context, config, region ?? (await regionOfProfile(profile)) ?? 'us-east-1');
  }

  get config(): S3Config {
    return this.#config.latest;
  }

  /** `request` may be run several times. It sees the SDK's own errors; what it lets through becomes a `PennonError`. */
  async call<T>(
    action: string,
    path: string,
    signal: AbortSignal | undefined,
    request: (attempt: Attempt) => Promise<T>,
  ): Promise<T> {
    const uri = this.uriOf(path);
    return this.#network.call(`Cannot ${action} ${uri}`, this.config.policy, signal, async (abortSignal) => {
      for (let corrections = 0; ; corrections++) {
        const config = await this.#config.current();
        const [region, needsMd5] = [this.#region, this.#needsMd5];
        try {
          return await request({
            client: this.#clientFor(config),
            inputs: config.inputs,
            send: { abortSignal },
            needsMd5,
          });
        } catch (error) {
          const corrected =
            corrections < MAX_CORRECTIONS &&
            (this.#moveRegion(error, region) || this.#addChecksums(error, needsMd5) || this.#renew(error, config));
          if (!corrected) throw s3Error(error, uri);
        }
      }
    });
  }

  #clientFor(config: S3Config): S3Client {
    const region = this.#region;
    if (this.#made?.config !== config || this.#made.region !== region)
      this.#made = { config, region, client: createSdkClient(config, region, this.#network.http) };
    return this.#made.client;
  }

  /** A bucket that is asked in the wrong region names its own. */
  #moveRegion(error: unknown, asked: string): boolean {
    const { status, region } = answerOf(error);
    if (!region || region === asked || !(status === 301 || status === 307 || status === 400)) return false;
    this.#region = region;
    return true;
  }

  /** Only once the bucket asks, since MD5 costs about as much as the rest of an upload. */
  #addChecksums(error: unknown, hadMd5: boolean): boolean {
    if (hadMd5 || !demandsChecksum(error)) return false;
    this.#needsMd5 = true;
    return true;
  }

  /** Vended credentials can end early. The answer to a HEAD has no body to say so, only its 400 or 403. */
  #renew(error: unknown, config: S3Config): boolean {
    if (isPennonError(error)) return false;
    const { status } = answerOf(error);
    return (status === 400 || status === 401 || status === 403) && this.#config.refused(config);
  }
}
