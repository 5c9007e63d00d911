import { invalidInput, type TextProperties } from '@pennon/core/adapter';
import { readHadoopSites } from '@pennon/core/store';
import { CONNECTION_SETTINGS } from './settings.js';

const SITE_FILES = ['hive-site.xml', 'metastore-site.xml'];
const { folder: FOLDER, uris: URIS, ownKeytab: KEYTAB, tls: TLS, truststore: TRUSTSTORE } = CONNECTION_SETTINGS;

type Keys = Record<string, string>;

/**
 * The `hadoop.*` keys, under their full names, over those of Hive's files. Files that the environment names are passed over
 * if the catalog names another metastore than they do, since their login and transport would be wrong for it.
 */
export async function withSiteFiles(hadoop: TextProperties, uri: string | undefined): Promise<Keys> {
  const own = inFull(hadoop);
  const uris = uri ?? urisIn(own);
  const named = own[FOLDER.key];
  const found = named ? await readHadoopSites(named, SITE_FILES) : await siteOfEnvironment(uris !== undefined);
  if (named && !found) throw invalidInput(`${FOLDER.key} is ${named}, which has no ${SITE_FILES.join(' or ')}`);
  const all = inFull(found ?? {});
  const siteUris = urisIn(all);
  if (!named && uris !== undefined && !listOf(uris).some((one) => listOf(siteUris).includes(one))) return own;
  const isClients = ([key]: [string, string]): boolean =>
    key.startsWith('hadoop.hive.metastore.') && ![KEYTAB.key, URIS.key, ...URIS.aliases].includes(key);
  const site = Object.fromEntries(Object.entries(all).filter(isClients));
  if ((own[TLS.key] ?? site[TLS.key])?.toLowerCase() !== 'true') delete site[TRUSTSTORE.key];
  return { ...site, ...(uris === undefined && siteUris !== undefined && { [URIS.key]: siteUris }), ...own };
}

/** Where the catalog can do without them, files that cannot be read are no error. */
async function siteOfEnvironment(isOptional: boolean): Promise<Keys | undefined> {
  const { HIVE_CONF_DIR, HIVE_HOME, SPARK_CONF_DIR, SPARK_HOME, HADOOP_CONF_DIR } = process.env;
  const folders = [HIVE_CONF_DIR, HIVE_HOME && `${HIVE_HOME}/conf`, SPARK_CONF_DIR, SPARK_HOME && `${SPARK_HOME}/conf`];
  for (const folder of [...folders, HADOOP_CONF_DIR]) {
    if (!folder) continue;
    const site = await readHadoopSites(folder, SITE_FILES).catch((error: unknown) => {
      if (!isOptional) throw error;
      return undefined;
    });
    if (site) return site;
  }
  return undefined;
}

/** Since Hive 3, a key may also be spelled without its `hive.`. */
function inFull(keys: TextProperties): Keys {
  return Object.fromEntries(
    Object.entries(keys).map(([key, value]) => [`hadoop.${key.replace(/^(?=metastore\.)/, 'hive.')}`, value]),
  );
}

function urisIn(keys: Keys): string | undefined {
  return keys[URIS.aliases[0]] ?? keys[URIS.key];
}

function listOf(uris = ''): string[] {
  return uris.split(',').map((uri) => uri.trim().toLowerCase());
}
