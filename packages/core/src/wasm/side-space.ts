import { WINDOW_BYTES, Workspace } from './workspace.js';

/** Two regions of a window each. The input has room for one more offset. */
interface SideSpace {
  readonly space: Workspace;
  readonly input: Uint8Array;
  readonly output: Int32Array;
}

let kept: SideSpace | undefined;

/** For one short pass that calls nothing else. Its callers may be in the middle of using the shared workspace. */
export function sideSpace(): SideSpace {
  if (kept !== undefined) return kept;
  const space = Workspace.own(2 * WINDOW_BYTES);
  const input = space.view(space.allocate(WINDOW_BYTES + 4), WINDOW_BYTES + 4);
  kept = { space, input, output: new Int32Array(space.bytes.buffer, space.allocate(WINDOW_BYTES), WINDOW_BYTES / 4) };
  return kept;
}
