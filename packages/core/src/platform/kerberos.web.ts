import { unsupported } from '../errors.js';

export function startKerberos(): Promise<never> {
  return Promise.reject(unsupported('Kerberos needs Node'));
}
