import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** The PEM files of a self-signed certificate. */
export interface TestCertificate {
  readonly cert: string;
  readonly key: string;
}

/** For 127.0.0.1 and no other name, as a server or as a client. */
export function createCertificate(folder: string, name = 'test'): TestCertificate {
  const [cert, key] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 7';
  const names = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
  // Rust's clients refuse an authority's certificate as a server's.
  const leaf = ['-addext', 'basicConstraints=CA:FALSE'];
  execFileSync('openssl', [...request.split(' '), ...names, ...leaf, '-out', cert, '-keyout', key], {
    stdio: 'ignore',
  });
  return { cert, key };
}
