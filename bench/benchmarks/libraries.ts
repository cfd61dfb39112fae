import { type Figure, geometricMean } from '../support/figures.ts';
import { elixirPath, race } from '../support/nodes.ts';

export const title = "Other people's code, against OTP's JIT";

export async function measure(): Promise<Figure[]> {
  const figures = await race('libraries', 6, elixirPath());
  return [geometricMean(figures, 3), ...figures];
}
