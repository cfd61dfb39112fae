import { instrumentBifs } from '../../allocators/instrument.ts';
import { distributionBifs } from '../../distribution/bifs.ts';
import type { Native } from '../define.ts';
import { codeLoadingBifs } from './code-loading.ts';
import { erlDebuggerBifs } from './erl-debugger.ts';
import { moduleInfoBifs } from './module-info.ts';
import { nodeBifs } from './node.ts';
import { osBifs } from './os.ts';
import { statisticsBifs } from './statistics.ts';
import { systemFlagBifs } from './system-flags.ts';
import { systemInfoBifs } from './system-info.ts';
import { timeBifs } from './time.ts';

/** The BIFs that work on the node as a whole. */
export const systemBifs: Native[] = [
  ...codeLoadingBifs,
  ...distributionBifs,
  ...erlDebuggerBifs,
  ...instrumentBifs,
  ...moduleInfoBifs,
  ...statisticsBifs,
  ...systemFlagBifs,
  ...nodeBifs,
  ...osBifs,
  ...systemInfoBifs,
  ...timeBifs,
];
