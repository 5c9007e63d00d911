import { unsupported } from '../errors.js';
import type { FileVersion } from './data-file.js';

export const STABLE_VERSION: FileVersion = '2.2';

/** The version that a footer or a manifest's file entry numbers so. */
export function versionFromNumbers(major: number, minor: number): FileVersion {
  if (major === 0 && minor <= 2) return '0.1';
  if (major === 0 && minor === 3) return '2.0';
  return parseFileVersion(`${major}.${minor}`);
}

export function parseFileVersion(text: string): FileVersion {
  if (text === '0.1' || text === '2.0' || text === '2.1' || text === '2.2') return text;
  throw unsupported(`Lance file format ${text} is not supported; 0.1, 2.0, 2.1 and 2.2 are`);
}

export function manifestNumbersOf(version: FileVersion): [major: number, minor: number] {
  return version === '0.1' ? [0, 2] : [2, Number(version[2])];
}

/** Format 2.0 kept the number that it had before its release. */
export function footerNumbersOf(version: FileVersion): [major: number, minor: number] {
  return version === '2.0' ? [0, 3] : manifestNumbersOf(version);
}
