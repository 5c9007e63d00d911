import { readFileSync } from 'node:fs';

/** From Linux itself, since `resourceUsage().maxRSS` starts at the size of the parent process. */
export function peakMemoryMiB(): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]) / 1024;
}
