import { decodeUtf8 } from '@beamscope/term';
import { gunzipSync } from 'fflate';
import { isFailure, type Pending, type ReadPurpose } from '../files/file-system.ts';
import type { VirtualDisk } from '../files/virtual-disk.ts';
import type { Extent, IndexedFile, PackIndex } from './format.ts';

/** Where `Packs.mountOn` puts OTP: the root to boot a node from. */
export const PACKED_OTP_ROOT = '/otp';

/** The release that every build has, and that runs unless there is a reason for another. */
export const DEFAULT_RELEASE = 27;

/** The bytes that were given as a pack are something else, or are cut short. */
export class DamagedPackError extends Error {
  constructor(name: string) {
    super(`The OTP pack ${name} is damaged or incomplete.`);
  }
}

/**
 * One release of OTP as the build has cut it, with the packs that have arrived so far. It is no state
 * of a run, so one object serves every node and every restart.
 *
 * ```ts
 * const { bootPacks }: PackCatalogue = await fetchJson('otp/releases.json');
 * const packs = new Packs(await fetchBytes(`otp/${bootPacks[27]}`));
 * const disk = new VirtualDisk(history, clock, '/home/user');
 * packs.mountOn(disk); // then boot a node from PACKED_OTP_ROOT
 * // Whenever the node freezes, or a read from the disk answers 'pending':
 * for (const name of packs.wanted) packs.supply(name, await fetchBytes(`otp/${name}`));
 * ```
 *
 * The boot pack has all that is needed to reach the shell's prompt. It also has Beamscope's own Erlang
 * modules (`packages/NAME/erlang/`), in `lib/beamscope/ebin`; they are in the code path without any
 * flag, and take the place of OTP's modules of the same names.
 */
export class Packs {
  private readonly index: PackIndex;
  private readonly contents: (Uint8Array | undefined)[];
  private readonly missed = new Set<string>();

  /** A host that can get a pack without waiting gives `readNow`, and then no read is ever pending. */
  constructor(
    bootPack: Uint8Array,
    private readonly readNow?: (name: string) => Uint8Array,
  ) {
    const bytes = inflate('boot', bootPack);
    try {
      const indexEnd = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
      this.index = JSON.parse(decodeUtf8(bytes.subarray(4, indexEnd)) ?? '');
      this.contents = [bytes.subarray(indexEnd)];
    } catch {
      throw new DamagedPackError('boot');
    }
  }

  get release(): number {
    return this.index.release;
  }

  /** Such as `27.3.4.1`. */
  get version(): string {
    return this.index.version;
  }

  /** The names of the packs that a read has lacked, and that have not been supplied since. */
  get wanted(): string[] {
    return [...this.missed];
  }

  /** Takes a pack, compressed or not. Throws `DamagedPackError`, and the pack is then still wanted. */
  supply(name: string, pack: Uint8Array): void {
    const position = this.index.packs.findIndex((each) => each.name === name);
    const bytes = inflate(name, pack);
    if (bytes.length !== this.index.packs[position]?.size) throw new DamagedPackError(name);
    this.contents[position + 1] = bytes;
    this.missed.delete(name);
  }

  /** Puts every file of the release under `PACKED_OTP_ROOT`. It fetches nothing. */
  mountOn(disk: VirtualDisk): void {
    for (const file of this.index.files) {
      const [path, [, , length], debugChunks] = file;
      const size = length + (debugChunks?.[2] ?? 0);
      const error = disk.addPackedFile(`${PACKED_OTP_ROOT}/${path}`, {
        size,
        read: (purpose) => this.read(file, purpose),
      });
      if (error) throw new Error(`Cannot put ${path} under ${PACKED_OTP_ROOT}: ${error}`);
    }
  }

  // What a read gives depends on its purpose alone, never on what has arrived.
  private read([, contents, debugChunks]: IndexedFile, purpose: ReadPurpose): Uint8Array | Pending {
    const stripped = this.bytesAt(contents);
    if (debugChunks === undefined || purpose === 'loading') return stripped;
    const chunks = this.bytesAt(debugChunks);
    return isFailure(stripped) || isFailure(chunks) ? 'pending' : withChunks(stripped, chunks);
  }

  private bytesAt([pack, offset, length]: Extent): Uint8Array | Pending {
    if (this.contents[pack] === undefined) {
      const { name } = this.index.packs[pack - 1];
      if (this.readNow) this.supply(name, this.readNow(name));
      else this.missed.add(name);
    }
    return this.contents[pack]?.subarray(offset, offset + length) ?? 'pending';
  }
}

function inflate(name: string, pack: Uint8Array): Uint8Array {
  if (pack[0] !== 0x1f || pack[1] !== 0x8b) return pack;
  try {
    return gunzipSync(pack);
  } catch {
    throw new DamagedPackError(name);
  }
}

function withChunks(beam: Uint8Array, chunks: Uint8Array): Uint8Array {
  const whole = new Uint8Array(beam.length + chunks.length);
  whole.set(beam);
  whole.set(chunks, beam.length);
  // "FOR1" is followed by the size of the rest.
  new DataView(whole.buffer).setUint32(4, whole.length - 8);
  return whole;
}
