import { groupType, integerType, REQUEST_SETTINGS, type Setting, type SettingTable, textType } from '../kit.js';

const text = (key: string, description: string): Setting<string> => ({
  key: `hadoop.${key}`,
  type: textType,
  description,
});
const group = (key: string, description: string): Setting => ({ key: `hadoop.${key}.*`, type: groupType, description });

export const HDFS_SETTINGS = {
  folder: text('conf.dir', 'The folder of `core-site.xml` and `hdfs-site.xml`.'),
  defaultCluster: { ...text('fs.defaultFS', 'The cluster of `hdfs:///path`.'), aliases: ['hadoop.fs.default.name'] },
  httpAddress: text('dfs.namenode.http-address', "WebHDFS of the root's cluster. Several are tried in turn."),
  httpAddresses: group('dfs.namenode.http-address', 'The same, by cluster or by name node.'),
  httpsAddress: text('dfs.namenode.https-address', 'The same over TLS.'),
  httpsAddresses: group('dfs.namenode.https-address', 'The same, by cluster or by name node.'),
  rpcAddresses: group('dfs.namenode.rpc-address', "A name node's host, and the port by which locations name it."),
  policy: text('dfs.http.policy', '`HTTPS_ONLY` turns on TLS.'),
  services: text('dfs.nameservices', 'The name services.'),
  nameNodes: group('dfs.ha.namenodes', 'The name nodes of a name service.'),
  failovers: {
    key: 'hadoop.dfs.http.client.failover.max.attempts',
    type: integerType(0),
    description: 'The retries of a request to a name service.',
  },
  user: { ...text('user.name', 'Who reads and writes, without Kerberos.'), variable: 'HADOOP_USER_NAME' },
  keytab: text('kerberos.keytab', 'The keytab to log in with.'),
  principal: text('kerberos.principal', 'Whom to log in as.'),
  ...REQUEST_SETTINGS,
} satisfies SettingTable;
