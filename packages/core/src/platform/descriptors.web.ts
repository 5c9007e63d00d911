import { unsupported } from '../errors.js';

export function readDescriptor(_descriptor: number, _buffer: Uint8Array, _position: number, name: string): boolean {
  throw unsupported(`Cannot read ${name}: a browser or an edge runtime has no file descriptors`);
}
