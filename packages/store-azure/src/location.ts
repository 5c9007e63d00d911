import { escapePath, parseUri, type StoreAddress } from '@pennon/core/store';

/** Only Microsoft's own domains, since a location may come from a manifest, and the credentials go to its host. */
const DOMAINS = ['core.windows.net', 'core.chinacloudapi.cn', 'core.usgovcloudapi.net', 'fabric.microsoft.com'];
const AUTHORITY = new RegExp(
  `^([\\w$][\\w-]*)(?:@([a-z\\d-]+)\\.(?:dfs|blob)\\.(${DOMAINS.join('|').replaceAll('.', '\\.')}))?$`,
  'i',
);

export interface ContainerName {
  readonly container: string;
  /** Both are set if the location names its account. */
  readonly account?: string;
  readonly domain?: string;
}

export function locate(uri: string): StoreAddress {
  return parseUri(uri, "a container's name, or CONTAINER@ACCOUNT.dfs.core.windows.net", AUTHORITY);
}

/** The form with an account is Hadoop's, which knows it only after `abfss://`. */
export function uriOf({ authority, path }: StoreAddress): string {
  const root = `${authority.includes('@') ? 'abfss' : 'az'}://${authority}`;
  return path === '' ? root : `${root}/${escapePath(path)}`;
}

export function containerNameOf(authority: string): ContainerName {
  const [, container, account, domain] = AUTHORITY.exec(authority) ?? [];
  return { container, account: account?.toLowerCase(), domain: domain?.toLowerCase() };
}

/** Azure reads a backslash as a slash, which could lead out of a folder. So it is stored as `%5C`, as Lance stores it. */
export function blobNameOf(path: string): string {
  return path.replace(/%(?=(?:25)*5C)/g, '%25').replaceAll('\\', '%5C');
}

export function pathOf(blobName: string): string {
  return blobName.replace(/%((?:25)*)5C/g, (_, marks: string) => (marks === '' ? '\\' : `%${marks.slice(2)}5C`));
}
