// pnpm start [ARGUMENTS OF beamscope]
import { spawnSync } from 'node:child_process';
import { buildPage, buildRuntime } from './steps.ts';
import { runScript } from './support/commands.ts';
import { beamscopeCommand } from './support/places.ts';

await runScript(() => {
  buildRuntime({ skipFailed: true });
  buildPage();
  // pnpm runs us in the project's root, but paths are meant from where the user is.
  const options = { cwd: process.env.INIT_CWD, stdio: 'inherit' } as const;
  process.exitCode = spawnSync(process.execPath, [beamscopeCommand, ...process.argv.slice(2)], options).status ?? 1;
});
