import { type PackCatalogue, Packs } from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import type { Problem } from './api.ts';
import type { SessionHost } from './host.ts';
import { otpNotFetched } from './problems.ts';
import { Serial } from './serial.ts';

export const RELEASE = 27;
const RETRY_MILLISECONDS = 2000;

/** Fetches OTP's packs for all the nodes of a session. A download that fails is tried until it succeeds. */
export class Otp {
  /** Why the present download has failed so far. */
  problem: Problem | undefined;
  private opened: Promise<Packs> | undefined;
  private readonly downloads = new Serial();

  constructor(
    private readonly host: SessionHost,
    private readonly onChange: () => void,
  ) {}

  packs(): Promise<Packs> {
    this.opened ??= this.persistently(async () => {
      const { bootPacks }: PackCatalogue = JSON.parse(strFromU8(await this.host.fetchOtp('releases.json')));
      return new Packs(await this.host.fetchOtp(bootPacks[RELEASE]));
    });
    return this.opened;
  }

  /** Resolves when the packs that have frozen a node are there. */
  async fetchWanted(): Promise<void> {
    const packs = await this.packs();
    const fetchOne = async (name: string) => packs.supply(name, await this.host.fetchOtp(name));
    await this.downloads.run(() => this.persistently(() => Promise.all(packs.wanted.map(fetchOne))));
  }

  private async persistently<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        const result = await attempt();
        this.problem = undefined;
        return result;
      } catch (error) {
        this.problem = otpNotFetched(error);
        this.onChange();
        await this.host.sleep(RETRY_MILLISECONDS);
      }
    }
  }
}
