// What may name a tag or a branch, by Lance's rules, and where a branch lies.
import { invalidInput } from '../errors.js';
import { joinPath, type StorePath } from '../store/object-store.js';
import { BRANCHES_FOLDER } from './base-paths.js';
import { REFS_FOLDER, VERSIONS_FOLDER } from './manifest-directory.js';
import { isMemWalFolder } from './mem-wal.js';
import { DATA_FOLDER, DELETIONS_FOLDER, INDICES_FOLDER, TRANSACTIONS_FOLDER } from './table-files.js';

export { BRANCHES_FOLDER };
export const MAIN_BRANCH = 'main';
const NAME = /^[\p{Alphabetic}\p{N}._-]{1,200}$/u;
/** Lance's limit, for a name that is escaped twice. */
const LONGEST_BRANCH_FILE = 211;
const OWN_FOLDERS = [VERSIONS_FOLDER, DATA_FOLDER, DELETIONS_FOLDER, INDICES_FOLDER, TRANSACTIONS_FOLDER, '_blobs'];

export function branchRoot({ store, path }: StorePath, branch: string): StorePath {
  return { store, path: joinPath(path, BRANCHES_FOLDER, checkedBranch(branch)) };
}

/** Whether a folder in a branch's root holds that branch's files. Any other belongs to a branch with a longer name. */
export function isOwnFolder(name: string): boolean {
  return OWN_FOLDERS.includes(name) || isMemWalFolder(name);
}

export function checkedTag(name: string): string {
  if (typeof name === 'string' && NAME.test(name) && !/^\.|\.\.|\.$|\.lock$/.test(name)) return name;
  throw invalidInput(`'${name}' cannot name a tag. Use up to 200 letters, digits, '-', '_' and single inner dots`);
}

export function checkedBranch(name: string): string {
  const usable = (part: string): boolean => NAME.test(part) && part !== '.' && !part.includes('..');
  if (typeof name === 'string' && name.split('/').every(usable)) return name;
  throw invalidInput(`'${name}' cannot name a branch. Use letters, digits, '-', '_', single dots and slashes`);
}

/** Stricter than `checkedBranch`, since older releases of Lance made branches that newer ones would refuse. */
export function checkedNewBranch(name: string): string {
  const fault = faultOf(checkedBranch(name));
  if (fault !== undefined) throw invalidInput(`'${name}' cannot name a new branch: ${fault}`);
  return name;
}

function faultOf(name: string): string | undefined {
  if (name === MAIN_BRANCH) return 'every table has that one already';
  if (name.endsWith('.lock')) return "it ends in '.lock'";
  if (encodeURIComponent(encodeURIComponent(name)).length > LONGEST_BRANCH_FILE) return 'it is too long';
  const [, ...inner] = name.toLowerCase().split('/');
  const taken = inner.find((part) => isOwnFolder(part) || part === REFS_FOLDER);
  return taken && `'${taken}' after a slash is a folder of the branch before it`;
}
