import type { Progress } from '../api.ts';
import type { PrivateNode } from '../private-node.ts';
import type { Run } from '../run/run.ts';

const BURST_MILLISECONDS = 30;

/** What it takes to get code ready for a run. None of that work changes the run. */
export interface Bench {
  readonly run: Run;
  readonly privateNode: PrivateNode;
  readonly onProgress?: (progress: Progress) => void;
}

/** Works through the items with progress, and lets the worker answer meanwhile. */
export async function eachInTurn<Item, Result>(
  { privateNode: { host }, onProgress }: Omit<Bench, 'run'>,
  task: string,
  items: readonly Item[],
  work: (item: Item) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let burstEnd = host.now() + BURST_MILLISECONDS;
  for (const item of items) {
    onProgress?.({ task, done: results.length, total: items.length, canBeCancelled: false });
    results.push(await work(item));
    if (host.now() < burstEnd) continue;
    await host.sleep(0);
    burstEnd = host.now() + BURST_MILLISECONDS;
  }
  return results;
}
