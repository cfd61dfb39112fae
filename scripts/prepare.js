// npm runs this before it packs, and when it installs from a git URL. It is JavaScript, since nothing is built yet.
import { spawnSync } from 'node:child_process';
import { basename } from 'node:path';

// pnpm also runs it after every install in a checkout, where nobody has asked for a build.
const { npm_execpath: client = '', npm_command: command } = process.env;
const isPnpmInstalling = basename(client).includes('pnpm') && command !== 'pack' && command !== 'publish';

if (!isPnpmInstalling) {
  // These say where the package is to go, and must not steer the install of its tools.
  const isForOuterInstall = (name) => /^npm_config_(global|location|prefix|omit|dry_run)$/i.test(name);
  const inherited = Object.entries(process.env).filter(([name]) => !isForOuterInstall(name));
  // With CI set, pnpm replaces a node_modules that npm has made without asking.
  const env = { ...Object.fromEntries(inherited), CI: 'true' };
  const build = 'npx -y pnpm install --frozen-lockfile && npx -y pnpm build';
  // Standard output belongs to `npm pack`, which prints the name of its tarball there.
  process.exitCode = spawnSync(build, { shell: true, env, stdio: ['ignore', 2, 2] }).status ?? 1;
}
