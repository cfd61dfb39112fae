import { BOOTABLE_RELEASES, type PackCatalogue, Packs } from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import type { Problem, ReleaseView } from './api.ts';
import type { SessionHost } from './host.ts';
import { otpNotFetched, releaseNotBuilt } from './problems.ts';
import { Serial } from './serial.ts';

const RETRY_MILLISECONDS = 2000;

const releasesIn = ({ bootPacks }: PackCatalogue): number[] => BOOTABLE_RELEASES.filter((each) => each in bootPacks);

/** Fetches OTP's packs for all the nodes of a session. A download that fails is tried until it succeeds. */
export class Otp {
  /** Why the present download has failed so far. */
  problem: Problem | undefined;
  private fetchedCatalogue: Promise<PackCatalogue> | undefined;
  private built: readonly number[] = [];
  private readonly opening = new Map<number, Promise<Packs>>();
  private readonly opened: Packs[] = [];
  private readonly downloads = new Serial();

  constructor(
    private readonly host: SessionHost,
    private readonly onChange: () => void,
  ) {}

  /** The oldest built release that is no older than this one, or else the newest. */
  async nearestBuilt(release: number): Promise<number> {
    const built = releasesIn(await this.catalogue());
    return built.find((each) => each >= release) ?? Math.max(...built);
  }

  /** The releases that we can boot, with how to get each that this build lacks. */
  releases(): ReleaseView[] {
    const { built } = this;
    return built.length === 0
      ? []
      : BOOTABLE_RELEASES.map((number) => ({
          number,
          lack: built.includes(number) ? undefined : releaseNotBuilt(number),
        }));
  }

  /** Takes a release that is built. */
  packs(release: number): Promise<Packs> {
    const packs = this.opening.get(release) ?? this.open(release);
    this.opening.set(release, packs);
    return packs;
  }

  /** Resolves when the packs that have frozen a node are there. */
  fetchWanted(): Promise<void> {
    const fetchFor = (packs: Packs) =>
      packs.wanted.map(async (name) => packs.supply(name, await this.host.fetchOtp(name)));
    return this.downloads.run(async () => {
      await this.persistently(() => Promise.all(this.opened.flatMap(fetchFor)));
    });
  }

  private async open(release: number): Promise<Packs> {
    const { bootPacks } = await this.catalogue();
    const packs = await this.persistently(async () => new Packs(await this.host.fetchOtp(bootPacks[release])));
    this.opened.push(packs);
    return packs;
  }

  private catalogue(): Promise<PackCatalogue> {
    this.fetchedCatalogue ??= this.persistently(async () => {
      const catalogue: PackCatalogue = JSON.parse(strFromU8(await this.host.fetchOtp('releases.json')));
      this.built = releasesIn(catalogue);
      return catalogue;
    });
    return this.fetchedCatalogue;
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
