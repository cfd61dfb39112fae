import { type PortEvent, type Station, Versioned, VersionedMap } from '@beamscope/vm';
import type { Run } from '../run/run.ts';

const ANY_PORT = { ip: [127, 0, 0, 1], port: 0 };

/** What the gateway asks of the world. Only a run's first time may, so that nothing is ever sent twice. */
export interface Outlet {
  open(tunnel: number, node: string): void;
  send(tunnel: number, bytes: Uint8Array): void;
  close(tunnel: number): void;
}

/**
 * Stands in for real nodes on a run's loopback. A connection to it is a tunnel: what is written there
 * goes to the outlet, and what the real node sends comes as an input, so a replay needs no real node.
 */
export class Gateway extends Versioned {
  /** No part of the state. */
  readonly outlets: Outlet[] = [];
  /** A listener's id on the station is its place here, negated. Tunnels count from 1. */
  private realNodes: readonly { readonly name: string; readonly port: number }[] = [];
  private station: Station | undefined = undefined;
  private tunnelCount = 0;
  private readonly tunnels: VersionedMap<number, true>;

  constructor(private readonly run: Run) {
    super(run.history);
    this.tunnels = new VersionedMap(run.history);
  }

  get names(): string[] {
    return this.realNodes.map(({ name }) => name);
  }

  portOf(node: string): number | undefined {
    return this.realNodes.find(({ name }) => name === node)?.port;
  }

  isOpen(tunnel: number): boolean {
    return this.tunnels.has(tunnel);
  }

  add(name: string): void {
    if (this.portOf(name) !== undefined) return;
    this.willChange();
    this.station ??= this.run.sandbox.loopback.join((event) => this.handle(event));
    this.realNodes = [...this.realNodes, { name, port: 0 }];
    this.station.listen(-this.realNodes.length, ANY_PORT);
  }

  receive(tunnel: number, bytes: Uint8Array): void {
    this.station?.write(tunnel, bytes);
  }

  close(tunnel: number): void {
    if (this.tunnels.delete(tunnel)) this.station?.close(tunnel, false);
  }

  private get outlet(): Outlet | undefined {
    return this.run.isFirstTime ? this.outlets.at(0) : undefined;
  }

  private handle(event: PortEvent): void {
    const listener = -1 - event.port;
    if (event.kind === 'bound') {
      this.realNodes = this.realNodes.with(listener, { ...this.realNodes[listener], port: event.local.port });
    } else if (event.kind === 'incoming') {
      this.willChange();
      const tunnel = ++this.tunnelCount;
      this.tunnels.set(tunnel, true);
      this.outlet?.open(tunnel, this.realNodes[listener].name);
      this.station?.accept(event.port, tunnel);
      this.station?.setReading(tunnel, true);
    } else if (event.kind === 'data') this.outlet?.send(event.port, event.bytes);
    else if (event.kind === 'end' || event.kind === 'failed') {
      this.outlet?.close(event.port);
      this.close(event.port);
    }
  }
}
