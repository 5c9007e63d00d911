export const IS_WINDOWS: boolean = false;

export function existsSync(_path: string): boolean {
  return false;
}

export function isAbsolute(path: string): boolean {
  return path.startsWith('/');
}

export function randomHex(bytes: number): string {
  return hexOf(crypto.getRandomValues(new Uint8Array(bytes)));
}

/** Not the web's own, which a page that comes by plain HTTP lacks. */
export async function sha256Hex(text: string): Promise<string> {
  const { sha256 } = await import('@noble/hashes/sha2.js');
  return hexOf(sha256(new TextEncoder().encode(text)));
}

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
