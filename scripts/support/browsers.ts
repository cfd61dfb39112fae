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
  if (findChromium() || (installFromApt('chromium') && findChromium())) return;
  runTool('@playwright/test', ['install', 'chromium']);
}

export const findFirefox = (): string | undefined =>
  process.env.FIREFOX || (findOnPath('firefox-esr') ?? findOnPath('firefox'));

export function provideFirefox(): void {
  if (findFirefox() || (installFromApt('firefox-esr') && findFirefox())) return;
  throw new ScriptError('The tests need Firefox. Install it, or set FIREFOX to the path of one.');
}

function installFromApt(name: string): boolean {
  if (!findOnPath('apt-get')) return false;
  // Never asks for a password: without the right, the caller has another way or says what to do.
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  const [program, ...leading] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
  console.log(`Installing ${name} for the tests`);
  // A source that cannot be reached fails the update, though it may not be the one with the browser.
  succeeds(program, [...leading, 'update']);
  return succeeds(program, [...leading, 'install', '--yes', '--no-install-recommends', name]);
}
