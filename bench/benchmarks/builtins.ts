import { type Figure, geometricMean } from '../support/figures.ts';
import { race } from '../support/nodes.ts';

export const title = "Single BIFs and instructions, against OTP's JIT";

export async function measure(): Promise<Figure[]> {
  const figures = await race('builtins');
  return [geometricMean(figures), ...figures];
}
