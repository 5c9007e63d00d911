import { delimiter, join } from 'node:path';
import { javaLibraries } from './install.js';
import type { Recipe } from './recipes.js';

const OPENED = ['java.net', 'java.nio', 'java.lang', 'sun.nio.ch'];

/** The Connect server of Spark 3.5, in local mode. It has no setting for its address, so `Loopback` starts it. */
export const SPARK_3: Recipe = {
  software: javaLibraries('spark3', ['Loopback']),
  scheme: 'sc://',
  prepare({ installed, folder, port }) {
    const settings = [
      'master=local[1]',
      'ui.enabled=false',
      `local.dir=${folder}`,
      `connect.grpc.binding.port=${port}`,
    ];
    const args = [
      ...['-Xmx600m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Djava.net.preferIPv4Stack=true'],
      ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
      ...settings.map((setting) => `-Dspark.${setting}`),
      ...['-cp', [join(installed, 'classes'), join(installed, 'lib', '*')].join(delimiter)],
      ...['Loopback', 'org.apache.spark.sql.connect.service.SparkConnectServer'],
    ];
    return { program: 'java', args, env: { SPARK_LOCAL_IP: '127.0.0.1' } };
  },
};
