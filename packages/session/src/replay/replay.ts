import type { Command, Link } from '../link/format.ts';
import type { Driver } from '../run/driver.ts';
import type { Input } from '../run/run.ts';

/** What either way of replaying a link works with. */
export interface Replay {
  readonly link: Link;
  /** Of a node that has not run yet. */
  readonly driver: Driver;
  /** Gives `undefined` for a command whose file or text cannot be used. */
  inputOf(command: Command): Promise<Input | undefined>;
  onProgress(done: number, total: number): void;
}
