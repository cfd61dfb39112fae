import { endWithLauncher, givenSemiSpace, relaunch } from './relaunch.ts';

const [command, ...rest] = process.argv.slice(2);

// Each command loads only its own code, since a node's start-up time counts.
if (command === 'erl' && givenSemiSpace() === undefined) {
  relaunch();
} else if (command === 'erl') {
  endWithLauncher();
  const { loadErl } = await import('./node/load.ts');
  await loadErl().runErl(rest);
} else if (command === 'epmd') {
  const { runEpmd } = await import('./epmd/server.ts');
  await runEpmd(process.env);
} else if (command === 'replay') {
  const { replay } = await import('./replay/replay.ts');
  // The replayed node may well still be busy.
  process.exit(await replay(rest));
} else {
  const { serve } = await import('./serve/serve.ts');
  await serve(process.argv.slice(2));
}
