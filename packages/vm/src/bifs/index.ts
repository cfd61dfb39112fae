import { cryptoNifs } from '../crypto/index.ts';
import { etsBifs } from '../ets/index.ts';
import { fileNatives } from '../files/index.ts';
import { portBifs } from '../ports/bifs.ts';
import { primTtyNifs } from '../ports/prim-tty.ts';
import { recordBifs } from '../records/bifs.ts';
import { dyntraceNifs } from '../tracing/dyntrace.ts';
import { tracingBifs } from '../tracing/index.ts';
import { zlibNifs } from '../zlib/nifs.ts';
import { zstdNifs } from '../zstd/nifs.ts';
import { atomicsBifs } from './atomics.ts';
import { dataBifs } from './data/index.ts';
import type { Native } from './define.ts';
import { persistentTermBifs } from './persistent-term.ts';
import { processBifs } from './processes/index.ts';
import { reBifs } from './re.ts';
import { systemBifs } from './system/index.ts';

/** All that is C in ERTS and OTP, and TypeScript here. */
export const runtimeNatives: readonly Native[] = [
  ...cryptoNifs,
  ...dataBifs,
  ...dyntraceNifs,
  ...zlibNifs,
  ...zstdNifs,
  ...reBifs,
  ...atomicsBifs,
  ...etsBifs,
  ...fileNatives,
  ...persistentTermBifs,
  ...portBifs,
  ...primTtyNifs,
  ...processBifs,
  ...recordBifs,
  ...systemBifs,
  ...tracingBifs,
];
