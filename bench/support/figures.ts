/** What each file in benchmarks/ exports. */
export interface Benchmark {
  readonly title: string;
  measure(): Figure[] | Promise<Figure[]>;
}

export interface Figure {
  readonly what: string;
  /** The two measurements that a ratio comes from, as text. */
  readonly from?: readonly [measured: string, against: string];
  readonly value: number;
  readonly unit: '×' | 'ms' | 'MB';
  /** The most that the value should be. */
  readonly target?: number;
}

/** Three digits at most, which is more than a measurement can be trusted for. */
const digits = (value: number): string => Number(value.toPrecision(Math.abs(value) < 1 ? 2 : 3)).toLocaleString('en');

const withUnit = (number: string, unit: Figure['unit']): string => (unit === '×' ? `${number}×` : `${number} ${unit}`);
const inUnit = (value: number, unit: Figure['unit']): string => withUnit(digits(value), unit);

export const ratio = (
  what: string,
  measured: number,
  against: number,
  unit: Figure['unit'],
  target?: number,
): Figure => ({
  what,
  from: [inUnit(measured, unit), inUnit(against, unit)],
  value: measured / against,
  unit: '×',
  target,
});

const ROUNDS = 3;

/**
 * Measures several times, and gives the least of each number. A shared machine can run at half its speed for
 * many seconds, so two sides that are measured just once, one after the other, may not be comparable.
 */
export async function leastOfRounds(
  measure: () => Map<string, number[]> | Promise<Map<string, number[]>>,
): Promise<Map<string, number[]>> {
  const least = await measure();
  for (let round = 1; round < ROUNDS; round++)
    for (const [name, numbers] of await measure())
      least.set(
        name,
        numbers.map((number, at) => Math.min(number, least.get(name)?.[at] ?? number)),
      );
  return least;
}

export function geometricMean(figures: readonly Figure[], target?: number): Figure {
  const logarithms = figures.reduce((sum, { value }) => sum + Math.log(value), 0);
  return { what: '**Geometric mean**', value: Math.exp(logarithms / figures.length), unit: '×', target };
}

export function percentile(values: readonly number[], percent: number): number {
  return values.toSorted((left, right) => left - right)[Math.ceil((values.length * percent) / 100) - 1];
}

export function formatFigures(figures: readonly Figure[]): string {
  const hasRatios = figures.some(({ from }) => from !== undefined);
  const head = ['What', ...(hasRatios ? ['Measured', 'Against'] : []), 'Figure', 'Target'];
  const rows = figures.map(({ what, from = ['', ''], value, unit, target }) => [
    what,
    ...(hasRatios ? from : []),
    inUnit(value, unit),
    target === undefined
      ? ''
      : `${withUnit(target.toLocaleString('en'), unit)}${value <= target ? '' : ', **missed**'}`,
  ]);
  const rule = head.map((_, column) => (column === 0 ? '---' : '---:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
