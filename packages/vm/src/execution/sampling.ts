import type { Process } from '../processes/process.ts';
import { machine, type Result } from './machine.ts';

/** Sees the stack of the running process every so many reductions. The slice stays as long as it was. */
export interface Sampler {
  readonly interval: number;
  sample(process: Process): void;
}

export function payInstalment({ interval }: Sampler): void {
  const left = machine.budget + machine.withheld;
  machine.withheld = Math.max(left - interval, 0);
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
