import type { Problem } from '../api.ts';
import type { BridgeHost, Tunnel } from '../host.ts';
import { toBase64Url } from '../link/base64url.ts';
import type { Command } from '../link/format.ts';
import type { Driver } from '../run/driver.ts';
import type { Outlet } from './gateway.ts';
import * as problems from './problems.ts';

/** All of it is kept in the journal, and must fit in a link. */
const MOST_TRAFFIC = 10 * 2 ** 20;

/** A run's live connections to real nodes. A run starts with leave to make none, and a new future does too. */
export class Bridge implements Outlet {
  /** Why the connection to each node last failed. */
  readonly failures = new Map<string, Problem>();
  private readonly allowed = new Set<string>();
  private readonly tunnels = new Map<number, { readonly node: string; readonly line: Tunnel }>();
  /** What has come while the run could take no input, as in the past. */
  private waiting: Command[] = [];
  private receivedBytes = 0;
  private isGiving = false;

  constructor(
    private readonly driver: Driver,
    private readonly host: BridgeHost | undefined,
  ) {
    driver.run.gateway.outlets.push(this);
    driver.run.timeline.branchListeners.push(() => this.end());
  }

  isAllowed(node: string): boolean {
    return this.allowed.has(node);
  }

  allow(node: string): void {
    this.allowed.add(node);
    this.failures.delete(node);
  }

  disconnect(node: string): void {
    this.allowed.delete(node);
    for (const [tunnel, open] of this.tunnels) if (open.node === node) this.lose(tunnel);
  }

  /** The real nodes have seen things that this run no longer has. */
  end(): void {
    this.allowed.clear();
    for (const tunnel of this.tunnels.keys()) this.close(tunnel);
    this.waiting = [];
    this.driver.run.fetches.abandon('The connection has ended');
  }

  open(tunnel: number, node: string): void {
    if (!this.driver.isLive || !this.allowed.has(node) || this.host === undefined) return;
    this.failures.delete(node);
    const isCurrent = () => this.tunnels.get(tunnel)?.line === line;
    const fail = (problem: Problem | undefined) => {
      if (problem) this.failures.set(node, problem);
      this.lose(tunnel);
    };
    const line: Tunnel = this.host.open(node, {
      receive: (bytes) => {
        if (!isCurrent()) return;
        this.receivedBytes += bytes.length;
        if (this.receivedBytes > MOST_TRAFFIC) fail(problems.tooMuchTraffic(node, MOST_TRAFFIC));
        else this.enqueue({ kind: 'traffic', tunnel, data: toBase64Url(bytes) });
      },
      closed: (why) => isCurrent() && fail(why === undefined ? undefined : problems.notReached(node, why)),
    });
    this.tunnels.set(tunnel, { node, line });
  }

  /** A tunnel that is open only in a replay stays so until it is used, so a link opens just as it was made. */
  send(tunnel: number, bytes: Uint8Array): void {
    const open = this.tunnels.get(tunnel);
    if (open !== undefined) open.line.send(bytes);
    else if (this.driver.isLive) this.enqueue({ kind: 'tunnelClosed', tunnel });
  }

  close(tunnel: number): void {
    const open = this.tunnels.get(tunnel);
    this.tunnels.delete(tunnel);
    open?.line.close();
  }

  async giveWaiting(): Promise<void> {
    if (this.isGiving) return;
    const { driver } = this;
    this.isGiving = true;
    // It may have been called from the middle of a slice.
    await Promise.resolve();
    while (driver.isLive && driver.isUsable && this.waiting.length > 0) {
      await driver.give(() => {
        const command = driver.isLive ? this.waiting.shift() : undefined;
        return command && { command };
      });
    }
    this.isGiving = false;
  }

  private lose(tunnel: number): void {
    this.close(tunnel);
    this.enqueue({ kind: 'tunnelClosed', tunnel });
  }

  private enqueue(command: Command): void {
    this.waiting.push(command);
    void this.giveWaiting();
  }
}
