import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { readHadoopSites } from '../../src/options/hadoop-sites.js';
import { hdfsConfigOf } from '../../src/store/hdfs/hdfs-config.js';
import { storeSettings, temporaryFolder } from './support.js';

const key = 'dfs.namenode.http-address';
const configOf = (authority, hadoop, storage = {}) =>
  hdfsConfigOf(authority, 'home:8020', storeSettings({ hadoop, storage }));
const originsOf = async (authority, hadoop) => (await configOf(authority, hadoop)).origins;
const xmlOf = (keys) =>
  `<configuration>${Object.entries(keys)
    .map(([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`)
    .join('')}</configuration>`;

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

const SERVICE = {
  'dfs.nameservices': 'lake,other',
  'dfs.ha.namenodes.lake': 'a, b',
  'dfs.namenode.rpc-address.lake.a': 'one:8020',
  'dfs.namenode.rpc-address.lake.b': 'two:8020',
  'dfs.namenode.http-address.lake.a': '0.0.0.0:50070',
  'dfs.namenode.https-address.lake.a': 'one:50470',
  'dfs.namenode.rpc-address.other': 'three:8020',
};

describe('the WebHDFS address', () => {
  test("is on the name node's host unless it is set", async () => {
    expect(await originsOf('home:8020', {})).toEqual(['http://home:9870']);
    expect(await originsOf('home:8020', { [key]: 'a:1, https://b:2' })).toEqual(['http://a:1', 'https://b:2']);
    await expect(originsOf('home:8020', { [key]: 'a:1/path' })).rejects.toThrow(`hadoop.${key} must be`);
    await expect(originsOf('', {})).rejects.toThrow(`Set hadoop.${key}`);
  });

  test('is never used for another cluster', async () => {
    await expect(originsOf('away:8020', { [key]: 'a:1' })).rejects.toThrow(`Set hadoop.${key}.away:8020`);
    expect(await originsOf('away:8020', { [key]: 'a:1', [`${key}.away`]: 'b:2' })).toEqual(['http://b:2']);
  });

  test('of a name service is that of each name node, also where a location names one of them', async () => {
    for (const authority of ['lake', 'two:8020', 'one'])
      expect(await originsOf(authority, SERVICE)).toEqual(['http://one:50070', 'http://two:9870']);
    expect(await originsOf('', { ...SERVICE, 'fs.defaultFS': 'hdfs://other' })).toEqual(['http://three:9870']);
    await expect(originsOf('lake', { ...SERVICE, 'dfs.ha.namenodes.lake': 'a,c' })).rejects.toThrow(`${key}.lake.c`);
  });

  test('is never a plain one under HTTPS_ONLY', async () => {
    const secure = { 'dfs.http.policy': 'https_only' };
    expect(await originsOf('lake', { ...SERVICE, ...secure })).toEqual(['https://one:50470', 'https://two:9871']);
    expect(await originsOf('home:8020', secure)).toEqual(['https://home:9871']);
    expect(await originsOf('home:8020', { ...secure, [key]: 'a:1' })).toEqual(['https://a:9871']);
    await expect(originsOf('home:8020', { 'dfs.http.policy': 'TLS' })).rejects.toThrow('dfs.http.policy must be');
  });

  test("comes from Hadoop's files, unless the catalog gives it", async () => {
    const folder = folderWith({
      'core-site.xml': xmlOf({ 'fs.defaultFS': 'hdfs://main' }),
      'hdfs-site.xml': xmlOf({ ...SERVICE, [key]: '0.0.0.0:7', 'dfs.http.policy': 'HTTP_ONLY' }),
    });
    vi.stubEnv('HADOOP_CONF_DIR', folder);
    expect(await originsOf('lake', { 'dfs.http.policy': 'HTTPS_ONLY' })).toEqual([
      'https://one:50470',
      'https://two:9871',
    ]);
    expect(await originsOf('lake', { 'dfs.ha.namenodes.lake': 'b' })).toEqual(['http://two:9870']);
    expect(await originsOf('', {})).toEqual(['http://main:7']);
    expect(await originsOf('main:8020', {})).toEqual(['http://main:7']);
    expect(await originsOf('home:8020', {})).toEqual(['http://home:9870']);
    expect(await originsOf('home:8020', { [key]: 'a:1' })).toEqual(['http://a:1']);
    await expect(originsOf('lake', { 'conf.dir': temporaryFolder() })).rejects.toThrow('has no core-site.xml');
    vi.unstubAllEnvs();
  });
});

test('a name service gets the retries that a failover needs', async () => {
  const retriesOf = async (hadoop, storage) =>
    (await configOf('lake', { ...SERVICE, ...hadoop }, storage)).policy.retries;
  expect(await retriesOf({})).toBe(15);
  expect(await retriesOf({ 'dfs.http.client.failover.max.attempts': '7' })).toBe(7);
  expect(await retriesOf({}, { client_max_retries: '2' })).toBe(2);
});

describe("Hadoop's files", () => {
  const variable = (name) => `$\{${name}}`;

  test('are read with their includes, variables and final values', async () => {
    vi.stubEnv('PENNON_TEST_ZONE', 'west');
    const folder = folderWith({
      'a.xml': `\uFEFF<?xml version="1.0"?><?xml-stylesheet type="text/xsl" href="configuration.xsl"?>
        <configuration xmlns:xi="http://www.w3.org/2001/XInclude">
          <!-- <property><name>commented</name><value>1</value></property> -->
          <property><name> kept </name><value><![CDATA[a&b]]> &lt; </value><final>true</final></property>
          <property name="host" value="nn-${variable('env.PENNON_TEST_ZONE')}"/>
          <property><name>emptied</name><value>1</value></property>
          <xi:include href="part.xml"/>
          <xi:include href="none.xml"><xi:fallback/></xi:include>
        </configuration>`,
      'part.xml': xmlOf({
        address: `${variable('host')}:${variable('env.PENNON_TEST_NONE:-9')}`,
        loop: variable('loop'),
      }),
      'b.xml': xmlOf({ kept: 'no', emptied: '' }),
    });
    expect(await readHadoopSites(folder, ['a.xml', 'absent.xml', 'b.xml'])).toEqual({
      kept: 'a&b <',
      host: 'nn-west',
      address: 'nn-west:9',
      loop: variable('loop'),
    });
    vi.unstubAllEnvs();
  });

  test.each([
    ['<configuration>\n<value>hunter2</configuration>', /a\.xml is not valid XML, at line 2$/],
    ['<configuration><xi:include href="a.xml"/></configuration>', /includes itself/],
    ['<configuration><xi:include href="b.xml"/></configuration>', /b\.xml, which does not exist/],
  ])('are refused by name if they are like %j', async (text, message) => {
    await expect(readHadoopSites(folderWith({ 'a.xml': text }), ['a.xml'])).rejects.toThrow(message);
  });
});
