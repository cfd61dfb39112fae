/** All that a session knows of the world outside it. */
export interface SessionHost {
  /** Gives a file of the built OTP, by its path under `otp/`. */
  fetchOtp(name: string): Promise<Uint8Array>;
  /** Real time in milliseconds, from any start. Never decreases. */
  now(): number;
  /** With 0, it only lets other events be handled. */
  sleep(milliseconds: number): Promise<void>;
  /** The seed, the date and the time zone of a new run. */
  newWorld(): { readonly seed: number; readonly startedAt: number; readonly utcOffset: number };
  readonly bridge?: BridgeHost;
  /** The runtime's own, unless a test wants another schedule. */
  readonly sliceLength?: number;
}

/** A connection to a real node. It carries the bytes of Erlang's distribution, as TCP would. */
export interface Tunnel {
  send(bytes: Uint8Array): void;
  close(): void;
}

export interface TunnelListener {
  receive(bytes: Uint8Array): void;
  /** `why` is absent if the real node has simply closed it. */
  closed(why: string | undefined): void;
}

/** The way to the nodes that the user has named to `beamscope --connect`. It keeps its secrets to itself. */
export interface BridgeHost {
  readonly nodes: readonly string[];
  open(node: string, listener: TunnelListener): Tunnel;
}
