// Loads a public data set into a catalog in ./lake, and queries it.
import { execFileSync } from 'node:child_process';

const AIRPORTS = 'packages/cli/node_modules/vega-datasets/data/airports.csv';
const QUERY = `SELECT state, count(*) AS airports, max_by(name, latitude) AS northernmost
  FROM travel.airports WHERE latitude > 45 AND country = 'USA'
  GROUP BY state ORDER BY airports DESC LIMIT 5`;

function pennon(...args) {
  console.log(`\n$ pnpm pennon -c root=lake ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}`);
  execFileSync(process.execPath, ['packages/cli/bin/pennon.js', '-c', 'root=lake', ...args], { stdio: 'inherit' });
}

pennon('load', 'travel.airports', AIRPORTS, '--mode', 'overwrite');
pennon('sql', QUERY);
