// pnpm test
import { buildPage, buildRuntime } from './steps.ts';
import { provideChromium, provideFirefox } from './support/browsers.ts';
import { runScript, runTool } from './support/commands.ts';

await runScript(() => {
  buildRuntime();
  buildPage();
  runTool('vitest', ['run']);
  provideChromium();
  provideFirefox();
  runTool('@playwright/test', ['test']);
});
