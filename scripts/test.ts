// pnpm test
import { buildPage, buildRuntime } from './steps.ts';
import { provideChromium } from './support/chromium.ts';
import { runScript, runTool } from './support/commands.ts';

await runScript(() => {
  buildRuntime();
  buildPage();
  runTool('vitest', ['run']);
  provideChromium();
  runTool('@playwright/test', ['test']);
});
