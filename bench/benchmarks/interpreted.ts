import type { Figure } from '../support/figures.ts';
import { race } from '../support/nodes.ts';

export const title = "Debugged code, against OTP's `int`";

export const measure = (): Promise<Figure[]> => race('interpreted', 0.1);
