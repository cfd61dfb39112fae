import type { Native } from '../define.ts';
import { dictionaryBifs } from './dictionary.ts';
import { exceptionBifs } from './exceptions.ts';
import { funBifs } from './funs.ts';
import { messageBifs } from './messages.ts';
import { processInfoBifs } from './process-info.ts';
import { schedulingBifs } from './scheduling.ts';
import { signalBifs } from './signals.ts';
import { spawningBifs } from './spawning.ts';
import { timerBifs } from './timers.ts';

/** The BIFs that work on the calling process or on others. */
export const processBifs: Native[] = [
  ...dictionaryBifs,
  ...exceptionBifs,
  ...funBifs,
  ...messageBifs,
  ...processInfoBifs,
  ...schedulingBifs,
  ...signalBifs,
  ...spawningBifs,
  ...timerBifs,
];
