// On the web every task runs in steps on the calling thread, which may itself be a worker of the page.
import { unsupported } from '../errors.js';

function noThreads(): never {
  throw unsupported('Pennon starts no threads in a browser or an edge runtime');
}

export function coreCount(): number {
  return 1;
}

export { noThreads as evaluateModule, noThreads as listenToStarter, noThreads as startThread };
