import { type Figure, percentile, ratio } from '../support/figures.ts';
import { BEAMSCOPE_ERL, elixirPath, evaluate, onOtp, REAL_ERL, sourceOf, timingsIn } from '../support/nodes.ts';

export const title = 'Booting and compiling, against `erl`';

const BOOTS = 7;

function timeBoot(command: readonly string[]): number {
  const start = performance.now();
  evaluate(command, 'ok');
  return performance.now() - start;
}

function compiling(language: string, expression: string, realFlags: readonly string[]): Figure[] {
  const theirs = timingsIn(onOtp(expression, realFlags));
  const ours = timingsIn(evaluate(BEAMSCOPE_ERL, expression));
  return [...theirs].map(([round, { milliseconds }]) =>
    ratio(
      `A small ${language} module, the ${round} time`,
      ours.get(round)?.milliseconds ?? Number.NaN,
      milliseconds,
      'ms',
    ),
  );
}

export function measure(): Figure[] {
  const boots = Array.from({ length: BOOTS }, () => [timeBoot(BEAMSCOPE_ERL), timeBoot(REAL_ERL)]);
  const [ours, theirs] = [0, 1].map((side) =>
    percentile(
      boots.map((pair) => pair[side]),
      50,
    ),
  );
  return [
    ratio("`-noshell -eval 'halt().'`", ours, theirs, 'ms', 4),
    ...compiling('Erlang', `editing:erlang(${JSON.stringify(sourceOf('workloads'))})`, []),
    ...compiling('Elixir', 'editing:elixir()', elixirPath()),
  ];
}
