import { isPennonError, PennonError } from '@pennon/core';
import { inContext, throwIfAborted, unsupported } from '@pennon/core/adapter';
import { corrupt, KeyedQueue, untilAborted } from '@pennon/core/internal';
import CRC32 from 'crc-32';
import type { Plan } from '../generated/plan.js';
import type { AnalyzeRequest, AnalyzeResponse, ExecuteResponse, UploadRequest } from '../generated/service.js';
import { type Channel, isGrpcError } from './channel.js';
import { factsOf, translate } from './errors.js';
import { BRIEFLY, Execution, ignore, type SessionHandle } from './execution.js';
import { ANALYZE, CONFIGURE, FETCH_ERROR, RELEASE_SESSION, UPLOAD } from './methods.js';
import type { SparkSettings } from './options.js';

export interface SparkCall {
  /** The same keys in every call. */
  readonly conf: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

/** Spark 3 reads some SQL otherwise, and cannot tell a client that its session was lost. */
const OLDEST_SPARK = 4;
const CHUNK_BYTES = 1 << 20;
const CONFIGURE_TIMEOUT_MS = 60_000;

/** One session of Spark Connect. Its errors are `PennonError`s. */
export class ConnectSession {
  readonly #channel: Channel;
  readonly #authority: string;
  readonly #executions = new Set<Execution>();
  /** Settings belong to the session, so one call's stay in place until Spark has analysed its plan. */
  readonly #turns = new KeyedQueue();
  #handle: SessionHandle;
  #conf = '';
  #isEnding = false;

  constructor(channel: Channel, { authority, user }: SparkSettings, ids: Omit<SessionHandle, 'user'>) {
    this.#channel = channel;
    this.#authority = authority;
    this.#handle = { sessionId: ids.sessionId, serverSessionId: ids.serverSessionId, user: { id: user } };
  }

  get serverSessionId(): string | undefined {
    return this.#handle.serverSessionId;
  }

  /** Starts the session if it is new. Throws `SessionLost` if Spark no longer has it. */
  check(call: SparkCall): Promise<void> {
    return this.#inTurn(call, async () => {}, true);
  }

  analyze(question: Pick<AnalyzeRequest, 'schema' | 'explain'>, call: SparkCall): Promise<AnalyzeResponse> {
    return this.#inTurn(call, () => this.#channel.ask(ANALYZE, { ...this.#handle, ...question }, call));
  }

  /** Leaving the loop early cancels the plan. */
  async *execute(plan: Plan, call: SparkCall): AsyncGenerator<ExecuteResponse> {
    const execution = new Execution(this.#channel, this.#handle);
    const end = (): Promise<unknown> =>
      execution.end(call.signal?.reason).then(() => this.#executions.delete(execution));
    const responses = execution.responses(plan);
    this.#executions.add(execution);
    call.signal?.addEventListener('abort', end);
    try {
      let next = await this.#inTurn(call, () => responses.next());
      for (; !next.done; next = await responses.next()) yield next.value;
    } catch (error) {
      throw await this.#explained(error, call);
    } finally {
      call.signal?.removeEventListener('abort', end);
      void end();
    }
  }

  /** `name` starts with `files/` or `pyfiles/`. Every later task of the session has the file. */
  async upload(name: string, bytes: Uint8Array, call: SparkCall): Promise<void> {
    const [handle, chunks] = [this.#handle, Math.max(1, Math.ceil(bytes.length / CHUNK_BYTES))];
    function* requests(): Generator<UploadRequest> {
      for (let at = 0; at < chunks; at++) {
        const data = bytes.subarray(at * CHUNK_BYTES, (at + 1) * CHUNK_BYTES);
        const chunk = { data, crc: CRC32.buf(data) >>> 0 };
        if (chunks === 1) yield { ...handle, files: { files: [{ name, chunk }] } };
        else yield at === 0 ? { ...handle, start: { name, bytes: bytes.length, chunks, chunk } } : { ...handle, chunk };
      }
    }
    try {
      const { receipts = [] } = await this.#channel.send(UPLOAD, requests, call);
      if (!receipts[0]?.intact) throw corrupt(`${name} was damaged on its way to Spark`);
    } catch (error) {
      throw await this.#explained(error, call);
    }
  }

  /** Cancels what is running. The session stays open in Spark. */
  async stop(): Promise<void> {
    this.#isEnding = true;
    await Promise.all([...this.#executions].map((execution) => execution.end()));
  }

  async release(): Promise<void> {
    await this.#channel.ask(RELEASE_SESSION, this.#handle, BRIEFLY).catch(ignore);
  }

  async #inTurn<T>(call: SparkCall, work: () => Promise<T>, resends = false): Promise<T> {
    const configured = async (): Promise<T> => {
      throwIfAborted(call.signal);
      if (this.#isEnding) throw closed();
      const conf = JSON.stringify(call.conf);
      if (resends || conf !== this.#conf) {
        this.#conf = '';
        const pairs = Object.entries(call.conf).map(([key, value]) => ({ key, value }));
        const request = { ...this.#handle, operation: { set: { pairs } } };
        // Not abortable, since a request that was given up could land after the next call's.
        const { serverSessionId } = await this.#channel.ask(CONFIGURE, request, { timeoutMs: CONFIGURE_TIMEOUT_MS });
        // Spark has given these ids since 4.0, so a newer one is asked nothing more.
        if (!serverSessionId) await this.#refuseOldSpark(call);
        this.#handle = { ...this.#handle, serverSessionId };
        this.#conf = conf;
      }
      return work();
    };
    try {
      return await untilAborted(this.#turns.run('settings', configured), call.signal);
    } catch (error) {
      throw await this.#explained(error, call);
    }
  }

  async #refuseOldSpark({ signal }: SparkCall): Promise<void> {
    const { sparkVersion } = await this.#channel.ask(ANALYZE, { ...this.#handle, sparkVersion: {} }, { signal });
    const version = sparkVersion?.text ?? 'an unknown version';
    if (Number.parseInt(version, 10) >= OLDEST_SPARK) return;
    const remedy = 'Use a newer cluster, or the embedded engine';
    throw unsupported(
      `Spark at ${this.#authority} is ${version}, and Pennon needs ${OLDEST_SPARK}.0 or later. ${remedy}`,
    );
  }

  async #explained(error: unknown, { signal }: SparkCall): Promise<PennonError> {
    throwIfAborted(signal);
    if (this.#isEnding) return closed();
    if (!isGrpcError(error)) return isPennonError(error) ? error : inContext('Spark', error);
    // The status has only the start of a long message.
    const errorId = factsOf(error).get('errorId');
    const whole = errorId && this.#channel.ask(FETCH_ERROR, { ...this.#handle, errorId }, { signal }).catch(ignore);
    const { causes = [] } = (await whole) || {};
    return translate(
      error,
      causes.map(({ message = '' }) => message),
      this.#authority,
    );
  }
}

export function closed(): PennonError {
  return new PennonError('Closed', 'The connection to Spark is closed');
}
