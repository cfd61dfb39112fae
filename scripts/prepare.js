// npm runs this before it packs, and when it installs from a git URL. It is JavaScript, since nothing is built yet.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const { npm_execpath: client = '', npm_command: command, npm_config_global_prefix: prefix = '' } = process.env;

// pnpm also runs it after every install in a checkout, where nobody has asked for a build.
const isPnpmInstalling = basename(client).includes('pnpm') && command !== 'pack' && command !== 'publish';

if (!isPnpmInstalling) {
  process.exitCode = build();
  undoLinkToClone();
}

function build() {
  // These say where the package is to go, and must not steer the install of its tools.
  const isForOuterInstall = (name) => /^npm_config_(global|location|prefix|omit|dry_run)$/i.test(name);
  const inherited = Object.entries(process.env).filter(([name]) => !isForOuterInstall(name));
  // With CI set, pnpm replaces a node_modules that npm has made without asking.
  const env = { ...Object.fromEntries(inherited), CI: 'true' };
  const commands = 'npx -y pnpm install --frozen-lockfile && npx -y pnpm build';
  return spawnSync(commands, { shell: true, env, stdio: ['ignore', 2, 2] }).status ?? 1;
}

/**
 * For `npm install --global GIT_URL`, npm prepares its temporary clone with an install that is global too. That puts a
 * link to the clone where the package is about to be unpacked, so the command would go when the clone does.
 */
function undoLinkToClone() {
  const clone = realpathSync('.');
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/beamscope');
  const isPreparing = process.env._PACOTE_NO_PREPARE_ !== undefined;
  if (isPreparing || !/_cacache.tmp.git-clone/.test(clone)) return;
  if (!existsSync(installed) || realpathSync(installed) !== clone) return;
  unlinkSync(installed);
  mkdirSync(installed);
}
