import {
  History,
  type Host,
  Loopback,
  Node,
  NodeGroup,
  type NodeOptions,
  PACKED_OTP_ROOT,
  type Packs,
  type Station,
  type Streams,
  VirtualDisk,
} from '@beamscope/vm';
import type { World } from '../link/format.ts';
import { MILLISECOND, VirtualClock } from './clock.ts';
import { seededBytes } from './random.ts';

export const HOSTNAME = 'localhost';

/** A module that is compiled again with `c(Module)` stays debugged. */
const ENVIRONMENT = { HOME: '/tmp', LANG: 'C.UTF-8', ERL_COMPILER_OPTIONS: '[debug_info]' };

export interface NodeRequest
  extends Pick<NodeOptions, 'arguments' | 'natives' | 'sliceLength' | 'processLimit'>,
    Partial<Pick<Host, 'programs' | 'osPid' | 'environment'>> {
  readonly write: Streams['write'];
}

export interface Resident {
  readonly node: Node;
  readonly station: Station;
  /** What the sandbox's clock said when the node's own began at 0. */
  readonly startTime: number;
}

/** A machine for nodes that reaches nothing real: its disk, clock, network and randomness are its own. */
export class Sandbox {
  readonly group = new NodeGroup(new History());
  readonly clock: VirtualClock;
  readonly disk: VirtualDisk;
  readonly loopback: Loopback;
  private readonly randomBytes: Host['randomBytes'];

  /** `folder` is the working directory. */
  constructor(packs: Packs, world: World, folder: string) {
    const { history } = this.group;
    this.clock = new VirtualClock(history, world, () => this.group.reductions);
    this.disk = new VirtualDisk(history, this.clock, folder);
    this.loopback = new Loopback(history, HOSTNAME, this.clock);
    this.randomBytes = seededBytes(history, world.seed);
    packs.mountOn(this.disk);
  }

  createNode({ write, programs, osPid = 1, environment = ENVIRONMENT, ...options }: NodeRequest): Resident {
    const { group, clock } = this;
    const startTime = Math.floor(clock.now() / MILLISECOND) * MILLISECOND;
    const station = this.loopback.join((event) => node.ports.post(event));
    const host: Host = {
      clock: {
        now: () => clock.now() - startTime,
        startedAt: clock.startedAt + startTime / MILLISECOND,
        utcOffset: () => clock.utcOffset(),
      },
      files: this.disk,
      streams: { write, startReading() {} },
      network: station,
      programs,
      environment,
      hostname: HOSTNAME,
      osPid,
      randomBytes: this.randomBytes,
    };
    const node: Node = new Node({ host, history: group.history, group, root: PACKED_OTP_ROOT, ...options });
    return { node, station, startTime };
  }
}
