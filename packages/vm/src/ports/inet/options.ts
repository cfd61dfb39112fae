import { type History, Versioned } from '../../state/history.ts';
import type { SocketSettings } from '../outside.ts';
import { int16, int32, Refusal, type RequestReader } from './protocol.ts';

/** The options whose value is one number: their code, and what Linux starts them at. */
const OPTIONS = {
  reuseaddr: [0, 0],
  keepalive: [1, 0],
  dontroute: [2, 0],
  linger: [3, 0],
  broadcast: [4, 0],
  sndbuf: [6, 16_384],
  recbuf: [7, 131_072],
  priority: [8, 0],
  tos: [9, 0],
  nodelay: [10, 0],
  multicast_ttl: [12, 1],
  multicast_loop: [13, 1],
  ipv6_v6only: [16, 0],
  reuseport: [17, 0],
  reuseport_lb: [18, 0],
  exclusiveaddruse: [19, 0],
  buffer: [20, 0],
  header: [21, 0],
  active: [22, 0],
  packet: [23, 0],
  mode: [24, 0],
  deliver: [25, 1],
  exit_on_close: [26, 1],
  high_watermark: [27, 8192],
  low_watermark: [28, 4096],
  send_timeout: [30, -1],
  delay_send: [31, 0],
  packet_size: [32, 0],
  read_packets: [33, 5],
  send_timeout_close: [35, 0],
  high_msgq_watermark: [36, 8192],
  low_msgq_watermark: [37, 4096],
  show_econnreset: [39, 0],
  line_delimiter: [40, 10],
  tclass: [41, 0],
  recvtos: [43, 0],
  recvtclass: [44, 0],
  ttl: [46, 64],
  recvttl: [47, 0],
  nopush: [48, 0],
  read_ahead: [49, 1],
  non_block_send: [50, 0],
  keepcnt: [51, 9],
  keepidle: [52, 7200],
  keepintvl: [53, 75],
  user_timeout: [54, 0],
  debug: [99, 0],
} as const;

type Name = keyof typeof OPTIONS;
type Values = Readonly<Record<Name | 'lingerTime' | 'activeCount' | 'hasOwnBuffer', number>>;

const NAMES = new Map<number, Name>(Object.entries(OPTIONS).map(([name, [code]]) => [code, name as Name]));
const DEFAULTS = {
  ...Object.fromEntries(Object.entries(OPTIONS).map(([name, [, value]]) => [name, value])),
  lingerTime: 0,
  activeCount: 0,
  hasOwnBuffer: 0,
} as Values;

/** These would change what a program gets, and the host cannot do them. */
const ONLY_OFF: readonly Name[] = ['recvtos', 'recvtclass', 'recvttl', 'reuseport', 'reuseport_lb'];

export enum Active {
  Passive,
  Always,
  Once,
  Counted,
}

const LARGEST_COUNT = 32_767;

export class SocketOptions extends Versioned {
  values: Values;

  constructor(history: History, bufferSize: number) {
    super(history);
    this.values = { ...DEFAULTS, buffer: bufferSize };
  }

  get settings(): SocketSettings {
    const { nodelay, keepalive, reuseaddr, ipv6_v6only, broadcast, ttl } = this.values;
    return {
      noDelay: nodelay !== 0,
      keepAlive: keepalive !== 0,
      reuseAddress: reuseaddr !== 0,
      ipv6Only: ipv6_v6only !== 0,
      broadcast: broadcast !== 0,
      timeToLive: ttl,
    };
  }

  change(changes: Partial<Values>): void {
    this.willChange();
    this.values = { ...this.values, ...changes };
  }

  /** Takes one option of a request. Tells whether it has brought the count of `active` to its end. */
  setNext(request: RequestReader): boolean {
    const name = NAMES.get(request.byte());
    if (name === undefined) throw new Refusal('enotsup');
    const value = request.signed32();
    if (value !== 0 && ONLY_OFF.includes(name)) throw new Refusal('enotsup');
    const { buffer, hasOwnBuffer, high_watermark, low_watermark } = this.values;
    if (name === 'active') this.setActive(value, value === Active.Counted ? (request.unsigned16() << 16) >> 16 : 0);
    else if (name === 'linger') this.change({ linger: value, lingerTime: request.signed32() });
    else if (name === 'buffer') this.change({ buffer: Math.max(value, 1), hasOwnBuffer: 1 });
    // Linux doubles the size of a buffer, for its own records.
    else if (name === 'sndbuf') this.change({ sndbuf: 2 * value });
    else if (name === 'recbuf')
      this.change({ recbuf: 2 * value, buffer: hasOwnBuffer ? buffer : Math.max(buffer, value) });
    else if (name === 'high_watermark') this.change({ [name]: value, low_watermark: Math.min(value, low_watermark) });
    else if (name === 'low_watermark') this.change({ [name]: value, high_watermark: Math.max(value, high_watermark) });
    else this.change({ [name]: name === 'header' || name === 'packet_size' ? value >>> 0 : value });
    return name === 'active' && value === Active.Counted && this.values.active === Active.Passive;
  }

  /** The answer to a request for options. */
  report(request: RequestReader): number[] {
    const { values } = this;
    const answer: number[] = [];
    while (!request.isAtEnd) {
      const code = request.byte();
      const name = NAMES.get(code);
      if (name === undefined) throw new Refusal('enotsup');
      answer.push(code, ...int32(values[name]));
      if (name === 'linger') answer.push(...int32(values.lingerTime));
      if (name === 'active' && values.active === Active.Counted) answer.push(...int16(values.activeCount));
    }
    return answer;
  }

  /** After a message. Tells whether a count has just run out. */
  countMessage(): boolean {
    const { active } = this.values;
    if (active === Active.Once) this.setActive(Active.Passive, 0);
    else if (active === Active.Counted) this.setActive(active, -1);
    return active === Active.Counted && this.values.active === Active.Passive;
  }

  private setActive(active: Active, added: number): void {
    const activeCount = active === Active.Counted ? this.values.activeCount + added : 0;
    if (activeCount > LARGEST_COUNT) throw new Refusal('einval');
    if (active === Active.Counted && activeCount <= 0) this.change({ active: Active.Passive, activeCount: 0 });
    else this.change({ active, activeCount });
  }
}
