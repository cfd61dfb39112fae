import type { Native } from '../bifs/define.ts';
import { sequenceBifs } from './sequence-bifs.ts';
import { systemMonitorBifs } from './system-monitor.ts';
import { systemProfileBifs } from './system-profile.ts';
import { traceBifs } from './trace-bifs.ts';

export { Tracing } from './tracing.ts';

export const tracingBifs: readonly Native[] = [
  ...traceBifs,
  ...sequenceBifs,
  ...systemMonitorBifs,
  ...systemProfileBifs,
];
