import { type Figure, geometricMean } from '../support/figures.ts';
import { race } from '../support/nodes.ts';

export const title = "Kernels and workloads, against OTP's JIT";

export async function measure(): Promise<Figure[]> {
  const figures = [...(await race('kernels', 6)), ...(await race('workloads', 6))];
  return [geometricMean(figures, 2.5), ...figures];
}
