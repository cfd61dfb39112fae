import { type History, Versioned } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import type { PortEvent } from './outside.ts';
import type { Route } from './route.ts';

/** These are read in their order. */
type Item = Uint8Array | 'end' | 'reset';
/** What was written will never be read. The writer hears of it even if it does not read. */
type Refusal = 'epipe' | 'econnreset';

/** One end of a connection on a loopback. */
export class StreamEnd extends Versioned {
  peer: StreamEnd = this;
  /** Absent until it is accepted. */
  port: number | undefined = undefined;
  private isReading = false;
  private isClosed = false;
  private isShutDown = false;
  private isSevered = false;
  private readonly unread: Queue<Item>;

  constructor(
    history: History,
    private readonly post: (event: PortEvent) => void,
    /** Absent if both ends are on one node. */
    readonly route: Route | undefined,
  ) {
    super(history);
    this.unread = new Queue(history);
  }

  setReading(isReading: boolean): void {
    this.willChange();
    this.isReading = isReading;
    this.pass();
  }

  write(bytes: Uint8Array): void {
    if (this.isSevered) this.fail('epipe');
    else this.send(bytes);
  }

  shutdown(): void {
    if (!this.isShutDown) this.send('end');
    this.willChange();
    this.isShutDown = true;
  }

  /** As in TCP, closing with unread data resets the connection. */
  close(isReset: boolean): void {
    this.willChange();
    this.isClosed = true;
    if (this.unread.takeAll().some((item) => item instanceof Uint8Array)) this.refuse('econnreset');
    else if (isReset) this.send('reset');
    else this.shutdown();
  }

  /** Its route has been cut. Both ends hear of it at once, and neither reads what has not reached it. */
  sever(): void {
    for (const end of [this, this.peer]) {
      end.receive('reset');
      end.willChange();
      end.isSevered = true;
    }
  }

  receive(item: Item | Refusal): void {
    if (this.isSevered) return;
    if (item === 'epipe' || item === 'econnreset') this.fail(item);
    else if (!this.isClosed) {
      this.unread.add(item);
      this.pass();
    } else if (item instanceof Uint8Array) this.refuse('epipe');
  }

  private refuse(error: Refusal): void {
    if (this.isSevered) this.peer.fail(error);
    else this.send(error);
  }

  private send(item: Item | Refusal): void {
    if (this.route === undefined) this.peer.receive(item);
    else this.route.carry(this.peer, item);
  }

  private fail(error: Refusal): void {
    if (this.port === undefined) this.receive('reset');
    else if (!this.isClosed) this.post({ kind: 'failed', port: this.port, error });
  }

  private pass(): void {
    const { port, peer } = this;
    if (port === undefined || !this.isReading) return;
    for (const item of this.unread.takeAll()) {
      if (item === 'end') this.post({ kind: 'end', port });
      else if (item === 'reset') this.fail('econnreset');
      else {
        this.post({ kind: 'data', port, bytes: item });
        peer.post({ kind: 'sent', port: peer.port as number, size: item.length });
      }
    }
  }
}
