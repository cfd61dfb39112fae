import { type Figure, geometricMean } from '../support/figures.ts';
import { race } from '../support/nodes.ts';

export const title = "Single BIFs and instructions, against OTP's JIT";

export function measure(): Figure[] {
  const figures = race('builtins');
  return [geometricMean(figures), ...figures];
}
