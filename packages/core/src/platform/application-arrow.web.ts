import type { ArrowBuilds } from './application-arrow.js';

/** A bundle has no packages to look in. */
export function applicationArrows(): ArrowBuilds[] {
  return [];
}
