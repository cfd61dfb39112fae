import { type History, Versioned } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import type { PortEvent } from './outside.ts';
import type { Route } from './route.ts';

type Item = Uint8Array | 'end' | 'reset';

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
    if (this.peer.isClosed || this.isSevered) this.fail('epipe');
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
    if (this.unread.takeAll().some((item) => item instanceof Uint8Array)) this.peer.fail('econnreset');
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

  receive(item: Item): void {
    if (this.isClosed || this.isSevered) return;
    this.unread.add(item);
    this.pass();
  }

  private send(item: Item): void {
    if (this.route === undefined) this.peer.receive(item);
    else this.route.carry(this.peer, item);
  }

  private fail(error: 'epipe' | 'econnreset'): void {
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
