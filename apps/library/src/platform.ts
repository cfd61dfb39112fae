/** What differs between Node.js and a page. */
export interface Platform {
  /** Gives a file of the built OTP, by its path under `otp/`. */
  readOtp(name: string): Promise<Uint8Array>;
  write(text: string, stream: 'stdout' | 'stderr'): void;
  /** Resolves once the program's other events have had their turn. */
  pause(): Promise<void>;
}

export function otpFetcher(otpUrl: string | URL, base?: string): Platform['readOtp'] {
  const folder = new URL(otpUrl, base);
  if (!folder.pathname.endsWith('/')) folder.pathname += '/';
  return async (name) => {
    const address = new URL(name, folder);
    // The catalogue alone keeps its name from build to build.
    const response = await fetch(address, { cache: name.endsWith('.json') ? 'no-cache' : 'default' }).catch((cause) => {
      throw new Error(`${address} could not be fetched`, { cause });
    });
    if (!response.ok) throw new Error(`The server answered ${response.status} for ${address}`);
    return new Uint8Array(await response.arrayBuffer());
  };
}
