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
  /** The runtime's own, unless a test wants another schedule. */
  readonly sliceLength?: number;
}
