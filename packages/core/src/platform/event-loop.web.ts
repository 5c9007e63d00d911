import { throwIfAborted } from '../errors.js';

/** A browser holds back nested timers, by a second in a hidden tab, but not messages. An edge runtime has only timers. */
const HAS_MESSAGE_TURNS = 'location' in globalThis && 'isSecureContext' in globalThis;

/** In workerd a signal belongs to the request that made it, and a catalog may outlive that. */
export const MAY_SHARE_SIGNALS: boolean = false;

/** In order. Those before `next` have run. */
const waiting = new Map<number, () => void>();
let next = 0;
let channel: MessageChannel | undefined;

export function afterTurn(callback: () => void): void {
  const turn = next + waiting.size;
  waiting.set(turn, callback);
  if (!HAS_MESSAGE_TURNS) return void setTimeout(() => runUpTo(turn), 0);
  if (channel === undefined) {
    channel = new MessageChannel();
    channel.port1.onmessage = ({ data }: MessageEvent<number>) => runUpTo(data);
  }
  channel.port2.postMessage(turn);
}

/** An edge runtime drops a request's timers when it ends. What they were to do is done by the next one that fires. */
function runUpTo(turn: number): void {
  while (next <= turn) {
    const callback = waiting.get(next);
    waiting.delete(next++);
    callback?.();
  }
}

export function afterDelay(callback: () => void, ms: number): void {
  setTimeout(callback, ms);
}

export function idleTimer(callback: () => void, ms: number): () => void {
  const timer = setTimeout(callback, ms);
  return () => clearTimeout(timer);
}

/** The web has nothing between promises and the next turn. */
export const afterMicrotasks: (callback: () => void) => void = afterTurn;

export function allowManyListeners(_signal: AbortSignal | undefined): void {}

export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  if (ms > 0 && !signal?.aborted) {
    await new Promise<void>((resume) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        resume();
      };
      const timer = setTimeout(wake, ms);
      signal?.addEventListener('abort', wake);
    });
  }
  throwIfAborted(signal);
}
