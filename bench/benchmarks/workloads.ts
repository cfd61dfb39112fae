import { type Figure, geometricMean } from '../support/figures.ts';
import { race } from '../support/nodes.ts';

export const title = "Kernels and workloads, against OTP's JIT";

export function measure(): Figure[] {
  const figures = [...race('kernels', 6), ...race('workloads', 6)];
  return [geometricMean(figures, 2.5), ...figures];
}
