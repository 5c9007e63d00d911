// `npm install git+URL` runs this in a clone, then packs `dist`. So `dist` becomes the command with all that it needs.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';

// npm passes its own settings on as variables, and pnpm would take those for the user's.
const inherited = Object.entries(process.env).filter(([name]) => !/^npm_config_(?!registry$|userconfig$)/i.test(name));
const env = { ...Object.fromEntries(inherited), CI: 'true' };
const pnpm = (...args) => execFileSync('npx', ['--yes', 'pnpm@10', ...args], { stdio: 'inherit', env });

if (process.env.npm_config_user_agent?.startsWith('npm/')) {
  for (const folder of ['node_modules', 'dist']) rmSync(folder, { recursive: true, force: true });
  pnpm('install', '--frozen-lockfile');
  pnpm('build', '--filter=@pennon/cli');
  // npm leaves pnpm's symbolic links out of a tarball, and stalls on its hard links.
  const plainFiles = ['--config.node-linker=hoisted', '--config.package-import-method=copy'];
  pnpm('--filter=@pennon/cli', ...plainFiles, 'deploy', '--prod', '--legacy', 'dist');
}
