import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Node } from '@beamscope/vm';
import { givenSemiSpace } from '../relaunch.ts';

/** The part of the heap's limit that is set aside for new objects: three semi-spaces, which usually have 16 MiB. */
const YOUNG_BYTES = 3 * (givenSemiSpace() ?? 16) * 2 ** 20;
/** Shares of the rest. The engine gives up on a heap that stays fuller than the second after collections. */
const WORTH_COLLECTING = 0.9;
const FULL = 0.8;

function usedShare(): number {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used / (limit - YOUNG_BYTES);
}

/** The last resort, where Node.js has less memory than the node's own limit needs, and would abort. */
export function haltIfHeapIsFull(node: Node): void {
  if (usedShare() < WORTH_COLLECTING) return;
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
  if (usedShare() < FULL) return;
  const size = Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);
  const slogan =
    `Beamscope stopped, because Node.js has nearly filled its heap of ${size} MiB: ` +
    `${node.memory.describeLargestHolder()}. NODE_OPTIONS=--max-old-space-size=MiB gives it more.`;
  node.halt.value = { status: 1, slogan, dump: 'none' };
}
