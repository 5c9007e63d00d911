import { md5 } from '@noble/hashes/legacy.js';
import { decodeText, encodeText, unsupported } from '../kit.js';

const HASH_SLICE_BYTES = 1 << 20;

export async function md5Of(body: Uint8Array | string): Promise<string | undefined> {
  const [hash, bytes] = [md5.create(), typeof body === 'string' ? encodeText(body) : body];
  for (let start = 0; start < bytes.length; start += HASH_SLICE_BYTES) {
    if (start > 0) await new Promise((resume) => setTimeout(resume));
    hash.update(bytes.subarray(start, start + HASH_SLICE_BYTES));
  }
  return decodeText(hash.digest(), 'base64');
}

export async function regionOfProfile(_profile: string | undefined): Promise<string | undefined> {
  return undefined;
}

export function credentialSource(): never {
  throw unsupported('A browser or an edge runtime has no profile, role or identity');
}
