// Loaded ahead of `beamscope erl`, to print how much memory it holds and has held when it halts.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

process.on('exit', () => {
  setFlagsFromString('--expose-gc');
  // The second collection waits for the first one's buffers to be freed.
  runInNewContext('gc(); gc()');
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  console.log('footprint', heapUsed + arrayBuffers, process.resourceUsage().maxRSS * 1024);
});
