// How the common instructions become steps. Each must do just what its rule in `translate` does.
import type { LoweringRules } from '../lowering.ts';
import { callLowerings } from './calls.ts';
import { dataLowerings, mapLowerings } from './data.ts';
import { frameLowerings } from './frames.ts';
import { messageLowerings } from './messages.ts';
import { testLowerings } from './tests.ts';

/** Every instruction that calls, waits, jumps to more than one label or changes the frame must be here. */
export const LOWERINGS: LoweringRules = {
  ...callLowerings,
  ...dataLowerings,
  ...frameLowerings,
  ...mapLowerings,
  ...messageLowerings,
  ...testLowerings,
};
