// pnpm test:git-install. It builds the last commit from nothing, which takes minutes.
import { pathToFileURL } from 'node:url';
import { buildPage, buildRuntime } from './steps.ts';
import { provideChromium } from './support/browsers.ts';
import { runScript, runTool } from './support/commands.ts';
import { projectRoot } from './support/places.ts';

await runScript(() => {
  buildRuntime();
  buildPage();
  provideChromium();
  const env = { ...process.env, INSTALL_FROM: `git+${pathToFileURL(projectRoot).href.replace(/\/$/, '')}` };
  runTool('@playwright/test', ['test', 'package.spec'], { env });
});
