import type { FileSystem } from './files/file-system.ts';
import type { Network, Programs } from './ports/outside.ts';

export interface Clock {
  /** Nanoseconds since the node started. Never decreases. */
  now(): number;
  /** When the node started, in milliseconds since 1970. */
  readonly startedAt: number;
  /** Seconds by which local time is ahead of UTC at a time, given in seconds since 1970. */
  utcOffset(posixSeconds: number): number;
}

export interface Screen {
  size(): { readonly columns: number; readonly rows: number };
  /** Whether keys come as they are pressed, and without echo. */
  setRawInput(isRaw: boolean): void;
}

/** The standard streams. Input comes in through `Node.terminal`. */
export interface Streams {
  write(stream: 'stdout' | 'stderr', bytes: Uint8Array): void;
  /** The node has begun to read standard input. */
  startReading(): void;
  /** Present if input and output are a terminal, on which the shell can edit lines. */
  readonly screen?: Screen;
}

/** All that a node knows of the world outside it. */
export interface Host {
  readonly clock: Clock;
  readonly files: FileSystem;
  readonly streams: Streams;
  /** Without it, the node has a `Loopback` to itself. */
  readonly network?: Network;
  /** A sandbox has none. */
  readonly programs?: Programs;
  /** The environment variables that the node starts with. */
  readonly environment: Readonly<Record<string, string>>;
  readonly hostname: string;
  readonly osPid: number;
  randomBytes(count: number): Uint8Array;
}
