import type { Process } from '../processes/process.ts';
import { machine, type Result } from './machine.ts';

/** Sees the stack of the running process every so many reductions. The slice stays as long as it was. */
export interface Sampler {
  /** Reductions until the next sample. */
  readonly wait: number;
  sample(process: Process): void;
}

export function payInstalment({ wait }: Sampler): void {
  const left = machine.budget + machine.withheld;
  machine.withheld = Math.max(left - wait, 0);
  machine.budget = left - machine.withheld;
}

/** The stack must be flat. */
export function takeSample(): Result {
  const { process } = machine;
  const sampler = process.node.hooks.sampler as Sampler;
  sampler.sample(process);
  payInstalment(sampler);
  return 0;
}
