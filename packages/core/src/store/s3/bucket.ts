import type { S3Client } from '@aws-sdk/client-s3';
import { isPennonError } from '../../errors.js';
import { escapePath } from '../location.js';
import type { VendedStorage } from '../object-store.js';
import type { Network } from '../remote/network.js';
import { checkPath } from '../store-errors.js';
import { type S3Config, s3ConfigOf } from './s3-config.js';
import { answerOf, s3Error } from './s3-errors.js';
import { createSdkClient } from './sdk-client.js';
import { VendedOptions } from './vended-options.js';

type Options = VendedStorage['options'];

/** What one attempt at a request works with. */
export interface Attempt {
  readonly client: S3Client;
  readonly inputs: S3Config['inputs'];
  readonly send: { readonly abortSignal: AbortSignal };
}

const NOT_VENDED: Options = {};

/** Sends requests to one bucket, with fresh credentials, to the right region, and with retries. */
export class Bucket {
  readonly name: string;
  readonly network: Network;
  /** The first vended options, since a refresh may repeat only the credentials; then the catalog's own. */
  readonly #lasting: readonly Options[];
  readonly #vended: VendedOptions | undefined;
  #vendedOptions: Options;
  #config: S3Config;
  #region: string;
  #client: S3Client | undefined;

  constructor(name: string, network: Network, own: Options, vended: VendedStorage | undefined) {
    this.name = name;
    this.network = network;
    this.#lasting = [vended?.options ?? NOT_VENDED, own];
    this.#vended = vended && new VendedOptions(vended);
    this.#vendedOptions = vended?.options ?? NOT_VENDED;
    this.#config = s3ConfigOf(name, this.#lasting, process.env);
    this.#region = this.#config.region ?? 'us-east-1';
  }

  get config(): S3Config {
    return this.#config;
  }

  uriOf(path: string): string {
    return path === '' ? `s3://${this.name}` : `s3://${this.name}/${escapePath(path)}`;
  }

  /** `request` may be run several times. It sees the SDK's own errors; what it lets through becomes a `PennonError`. */
  async call<T>(
    action: string,
    path: string,
    signal: AbortSignal | undefined,
    request: (attempt: Attempt) => Promise<T>,
  ): Promise<T> {
    const uri = this.uriOf(checkPath(path));
    return this.network.call(`Cannot ${action} ${uri}`, this.#config.policy, signal, async (abortSignal) => {
      for (let corrections = 0; ; corrections++) {
        const options = (await this.#vended?.current()) ?? NOT_VENDED;
        const client = this.#clientFor(options);
        const region = this.#region;
        try {
          return await request({ client, inputs: this.#config.inputs, send: { abortSignal } });
        } catch (error) {
          const corrected = corrections < 2 && (this.#moveRegion(error, region) || this.#renew(error, options));
          if (!corrected) throw s3Error(error, uri);
        }
      }
    });
  }

  #clientFor(options: Options): S3Client {
    if (options !== this.#vendedOptions) {
      this.#config = s3ConfigOf(this.name, [options, ...this.#lasting], process.env);
      this.#vendedOptions = options;
      this.#client = undefined;
    }
    this.#client ??= createSdkClient(this.#config, this.#region, this.network.http);
    return this.#client;
  }

  /** A bucket that is asked in the wrong region names its own. */
  #moveRegion(error: unknown, asked: string): boolean {
    const { status, headers } = answerOf(error);
    const region = headers['x-amz-bucket-region'];
    if (!region || region === asked || !(status === 301 || status === 307 || status === 400)) return false;
    if (region !== this.#region) this.#client = undefined;
    this.#region = region;
    return true;
  }

  /** Vended credentials can end early. The answer to a HEAD has no body to say so, only its 400 or 403. */
  #renew(error: unknown, options: Options): boolean {
    if (!this.#vended || isPennonError(error)) return false;
    const { status } = answerOf(error);
    return (status === 400 || status === 401 || status === 403) && this.#vended.refused(options);
  }
}
