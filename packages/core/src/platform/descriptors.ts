import { readSync } from 'node:fs';
import { inContext } from '../errors.js';

/** Fills `buffer` from an open file, which any thread of the process may do. False if the file ends first. */
export function readDescriptor(descriptor: number, buffer: Uint8Array, position: number, name: string): boolean {
  try {
    for (let done = 0; done < buffer.length; ) {
      const count = readSync(descriptor, buffer, done, buffer.length - done, position + done);
      if (count === 0) return false;
      done += count;
    }
    return true;
  } catch (error) {
    throw inContext(`Cannot read ${name}`, error, 'Io');
  }
}
