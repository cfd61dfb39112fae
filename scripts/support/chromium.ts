import { existsSync } from 'node:fs';
import { runTool, ScriptError, succeeds } from './commands.ts';
import { findOnPath } from './places.ts';

/** From the setting `CHROMIUM`, else from the PATH. `undefined` leaves Playwright to use its own. */
export function findChromium(): string | undefined {
  const setting = process.env.CHROMIUM;
  if (!setting) return findOnPath('chromium') ?? findOnPath('chromium-browser');
  if (existsSync(setting)) return setting;
  throw new ScriptError(`CHROMIUM is ${setting}, which does not exist. Set it to the path of a Chromium, or unset it.`);
}

/** Makes sure that the tests have a browser: the one that is here, else apt's, else Playwright's own. */
export function provideChromium(): void {
  if (findChromium() || (installFromApt() && findChromium())) return;
  runTool('@playwright/test', ['install', 'chromium']);
}

function installFromApt(): boolean {
  if (!findOnPath('apt-get')) return false;
  // Never asks for a password: without the right, Playwright's own browser will do.
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  const [program, ...leading] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
  console.log('Installing Chromium for the tests');
  // A source that cannot be reached fails the update, though it may not be the one with Chromium.
  succeeds(program, [...leading, 'update']);
  return succeeds(program, [...leading, 'install', '--yes', '--no-install-recommends', 'chromium']);
}
