import { setFlagsFromString } from 'node:v8';
import { inInstallation } from '../installation.ts';
import { requireWithCache } from './code-cache.ts';

/** erl.ts and the runtime are a bundle of their own, so that their bytecode can be kept. */
export function loadErl(): typeof import('./erl.ts') {
  // V8 takes only a cache that was made under the same flags.
  tuneHeap();
  const bundle = requireWithCache(inInstallation('apps/cli/dist/erl.cjs'), inInstallation('apps/cli/cache/erl.bin'));
  return bundle as typeof import('./erl.ts');
}

function tuneHeap(): void {
  // Once a tuple's literal has made long-lived objects, V8 would allocate all of them as old ones, at eight times the cost.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Erlang code allocates fast, so the young generation may as well reach its full size at once.
  setFlagsFromString('--semi-space-growth-factor=16');
}
