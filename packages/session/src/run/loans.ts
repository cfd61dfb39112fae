import type { Loan } from '@beamscope/debugger';
import type { Problem } from '../api.ts';
import { notEntered } from '../breakpoints/problems.ts';
import type { Bench } from '../files/bench.ts';
import { inputToDebug } from '../files/prepare.ts';

/** The code of the modules that a step is to enter, and why for each of the others it cannot. */
export async function loansOf(
  bench: Bench,
  modules: readonly string[],
): Promise<{ loans: Loan[]; problems: Problem[] }> {
  const loans: Loan[] = [];
  const problems: Problem[] = [];
  for (const module of modules) {
    const input = await inputToDebug(bench, module);
    if (input.kind === 'refused') problems.push(notEntered(module, input.problem));
    else if (input.value.debuggee) loans.push(input.value.debuggee);
  }
  return { loans, problems };
}
