import { History, type Native, Node, PACKED_OTP_ROOT, type Packs, type Streams, VirtualDisk } from '@beamscope/vm';
import type { World } from '../link/format.ts';
import { VirtualClock } from './clock.ts';
import { seededBytes } from './random.ts';

export interface SandboxOptions {
  readonly packs: Packs;
  readonly world: World;
  /** The working directory. */
  readonly folder: string;
  readonly arguments: readonly string[];
  readonly natives: readonly Native[];
  readonly write: Streams['write'];
  readonly sliceLength?: number;
}

/** A node that reaches nothing real: its disk, clock and randomness are its own. */
export interface Sandbox {
  readonly node: Node;
  readonly disk: VirtualDisk;
  readonly clock: VirtualClock;
}

export function createSandbox({ packs, world, folder, write, ...options }: SandboxOptions): Sandbox {
  const history = new History();
  let node: Node | undefined;
  const clock = new VirtualClock(history, world, () => node?.reductions ?? 0);
  const disk = new VirtualDisk(history, clock, folder);
  packs.mountOn(disk);
  const host = {
    clock,
    files: disk,
    streams: { write, startReading() {} },
    // A module that is compiled again with `c(Module)` stays debugged.
    environment: { HOME: '/tmp', LANG: 'C.UTF-8', ERL_COMPILER_OPTIONS: '[debug_info]' },
    hostname: 'localhost',
    osPid: 1,
    randomBytes: seededBytes(history, world.seed),
  };
  node = new Node({ host, history, root: PACKED_OTP_ROOT, ...options });
  return { node, disk, clock };
}
