import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createCertificate } from './certificate.js';
import { javaLibraries } from './install.js';
import type { Command, Launch, Recipe } from './recipes.js';

/** In the order of their ports. `SSL` wants a client certificate. */
const LISTENERS = ['PLAINTEXT', 'CONTROLLER', 'SSL', 'SASL_SSL', 'SASL_PLAINTEXT'];
const LOGIN = 'org.apache.kafka.common.security';

/**
 * One node, whose topics survive a restart. Its folder has `broker.pem` and `broker.key`, which also serve a client.
 * The user `alice` has the password `alice-secret`, and OAUTHBEARER takes unsigned tokens.
 */
export const KAFKA: Recipe = {
  software: javaLibraries('kafka', ['KafkaNode']),
  scheme: 'kafka://',
  ports: LISTENERS.length,
  ready: /Kafka Server started/,
  prepare,
};

function prepare({ installed, folder, port, args }: Launch): Command {
  if (!existsSync(join(folder, 'keystore.pem'))) {
    const { cert, key } = createCertificate(folder, 'broker');
    writeFileSync(join(folder, 'keystore.pem'), readFileSync(key, 'utf8') + readFileSync(cert, 'utf8'));
  }
  writeFileSync(join(folder, 'server.properties'), [...settingsOf(port), ...args].join('\n'));
  const classPath = [join(installed, 'classes'), join(installed, 'lib', '*')].join(delimiter);
  const small = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Djava.net.preferIPv4Stack=true'];
  const users = [256, 512].map((bits) => `SCRAM-SHA-${bits}=[name=alice,password=alice-secret]`);
  return { program: 'java', args: [...small, '-cp', classPath, 'KafkaNode', ...users] };
}

function settingsOf(port: number): string[] {
  const logins = ['sasl_ssl', 'sasl_plaintext'].flatMap((listener) =>
    Object.entries({
      plain: 'plain.PlainLoginModule required user_alice="alice-secret"',
      'scram-sha-256': 'scram.ScramLoginModule required',
      'scram-sha-512': 'scram.ScramLoginModule required',
      oauthbearer: 'oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker"',
    }).map(([mechanism, login]) => `listener.name.${listener}.${mechanism}.sasl.jaas.config=${LOGIN}.${login};`),
  );
  return [
    'process.roles=broker,controller',
    'node.id=1',
    `listeners=${LISTENERS.map((name, at) => `${name}://127.0.0.1:${port + at}`)}`,
    `listener.security.protocol.map=${LISTENERS.map((name) => `${name}:${name.replace('CONTROLLER', 'PLAINTEXT')}`)}`,
    'controller.listener.names=CONTROLLER',
    `controller.quorum.voters=1@127.0.0.1:${port + 1}`,
    'log.dirs=logs',
    'num.network.threads=1',
    // After a crash, the broker waits for its old session to end.
    'broker.session.timeout.ms=3000',
    'broker.heartbeat.interval.ms=250',
    'offsets.topic.replication.factor=1',
    'offsets.topic.num.partitions=1',
    'transaction.state.log.replication.factor=1',
    'transaction.state.log.min.isr=1',
    'transaction.state.log.num.partitions=1',
    'log.cleaner.dedupe.buffer.size=8388608',
    'log.cleaner.backoff.ms=200',
    'authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'allow.everyone.if.no.acl.found=true',
    'super.users=User:ANONYMOUS',
    'ssl.keystore.type=PEM',
    'ssl.keystore.location=keystore.pem',
    'ssl.truststore.type=PEM',
    'ssl.truststore.location=broker.pem',
    'ssl.client.auth=required',
    'sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER',
    ...logins,
  ];
}
