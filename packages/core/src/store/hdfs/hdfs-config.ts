import { userInfo } from 'node:os';
import {
  integerType,
  invalidInput,
  REQUEST_SETTINGS,
  type RequestPolicy,
  readHadoopSites,
  requestPolicyOf,
  StorageOptions,
  type StoreSettings,
} from '../kit.js';
import {
  ADDRESS_KEY,
  defaultOrigin,
  hostOf,
  isSameCluster,
  type Keys,
  type NameNodes,
  nameNodesIn,
} from './name-nodes.js';

export interface HdfsConfig extends NameNodes {
  /** Without Kerberos. */
  user(): string;
  readonly keytab: string | undefined;
  readonly principal: string | undefined;
  readonly policy: RequestPolicy;
}

const SITE_FILES = ['core-site.xml', 'hdfs-site.xml'];
const FAILOVERS_KEY = 'dfs.http.client.failover.max.attempts';
/** As in Hadoop's client. A failover takes longer than the usual retries last. */
const DEFAULT_FAILOVERS = 15;

/** The catalog's `hadoop.*` keys come first. Hadoop's files are read only if those do not give the cluster's address. */
export async function hdfsConfigOf(
  authority: string,
  home: string,
  { hadoop, storage }: StoreSettings,
): Promise<HdfsConfig> {
  const given = givenNameNodes(hadoop, authority, home);
  const site = given ? {} : await siteKeys(hadoop);
  const keys = { ...site, ...hadoop };
  const nameNodes = given ?? nameNodesWithSite(hadoop, site, authority);
  const options = StorageOptions.of(storage);
  const policy = requestPolicyOf(options.readAll(REQUEST_SETTINGS));
  const failsOver = nameNodes.isService && !options.has(REQUEST_SETTINGS.retries);
  return {
    ...nameNodes,
    user: () => hadoop['user.name'] || process.env.HADOOP_USER_NAME || systemUser(),
    keytab: hadoop['kerberos.keytab'] || undefined,
    principal: hadoop['kerberos.principal'] || undefined,
    policy: failsOver ? { ...policy, retries: failoversOf(keys) } : policy,
  };
}

/** `home` is the cluster that an unqualified address belongs to. Sending another's paths there would find wrong files. */
function givenNameNodes(hadoop: Keys, authority: string, home: string): NameNodes | undefined {
  const cluster = authority || defaultClusterOf(hadoop);
  // The address of a service's name node may yet be in the files.
  const isPartial =
    Object.keys(hadoop).some((key) => key.startsWith('dfs.ha.')) &&
    !Object.keys(hadoop).some((key) => /^dfs\.namenode\.\w+-address/.test(key));
  return isPartial ? undefined : nameNodesIn(hadoop, cluster, authority === home || authority === '');
}

function nameNodesWithSite(hadoop: Keys, site: Keys, authority: string): NameNodes {
  // The catalog's unqualified addresses are its home's, which this is not. Those of the files are their default cluster's.
  const { [ADDRESS_KEY]: ownAddress, 'dfs.namenode.https-address': ownSecureAddress, ...qualified } = hadoop;
  const keys = { ...site, ...qualified };
  const cluster = authority || defaultClusterOf(keys);
  const found = nameNodesIn(keys, cluster, cluster !== '' && isSameCluster(cluster, defaultClusterOf(site)));
  if (found) return found;
  if (cluster !== '' && !ownAddress && !ownSecureAddress)
    return { origins: [defaultOrigin(keys, hostOf(cluster))], isService: false };
  throw invalidInput(
    `The WebHDFS address of hdfs://${cluster} is not known. Set hadoop.${ADDRESS_KEY}${cluster && `.${cluster}`}`,
  );
}

function defaultClusterOf(keys: Keys): string {
  return /^hdfs:\/\/([^/]*)/i.exec(keys['fs.defaultFS'] ?? keys['fs.default.name'] ?? '')?.[1] ?? '';
}

async function siteKeys(hadoop: Keys): Promise<Keys> {
  const { HADOOP_CONF_DIR, HADOOP_HOME } = process.env;
  const named = hadoop['conf.dir'];
  const folder = named || HADOOP_CONF_DIR || (HADOOP_HOME && `${HADOOP_HOME}/etc/hadoop`);
  const site = folder ? await readHadoopSites(folder, SITE_FILES) : undefined;
  if (named && !site) throw invalidInput(`hadoop.conf.dir is ${named}, which has no ${SITE_FILES.join(' or ')}`);
  return site ?? {};
}

function failoversOf(keys: Keys): number {
  const count = integerType(0).parse(keys[FAILOVERS_KEY] ?? DEFAULT_FAILOVERS);
  if (count === undefined) throw invalidInput(`hadoop.${FAILOVERS_KEY} must be a whole number`);
  return count;
}

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    throw invalidInput('This process has no user name for HDFS to go by. Set hadoop.user.name');
  }
}
