// pnpm build [--no-page]
import { buildPage, buildRuntime } from './steps.ts';
import { runScript } from './support/commands.ts';

await runScript(() => {
  buildRuntime();
  if (!process.argv.includes('--no-page')) buildPage();
});
