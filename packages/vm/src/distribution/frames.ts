// https://www.erlang.org/doc/apps/erts/erl_ext_dist.html#distribution-header
import { type Atom, atom, DecodingTooLarge, decodeTerm, decodeUtf8, fitsAtom, type Term } from '@beamscope/term';
import type { Node } from '../node.ts';
import { joinBytes } from '../ports/byte-queue.ts';
import { VersionedMap } from '../state/containers.ts';
import { Versioned } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import { Capability, expect, hasCapability, ProtocolError } from './protocol.ts';

const VERSION = 131;
const PASS_THROUGH = 112;
const [WHOLE, FIRST_FRAGMENT, NEXT_FRAGMENT] = [68, 69, 70];
const FRAGMENT_HEADER_SIZE = 18;
const FRAGMENT_SIZE = 65_536;
const NO_ATOMS = Uint8Array.of(0);
const WHOLE_HEADER = Uint8Array.of(VERSION, WHOLE, 0);

/** A control message and its payload, each in the external format. The payload may be empty. */
export interface EncodedSignal {
  readonly control: Uint8Array;
  readonly payload: Uint8Array;
}

export interface Signal {
  readonly control: Term;
  readonly payload: Term | undefined;
}

function fragmentHeader(kind: number, sequence: number, fragmentsLeft: number): Uint8Array {
  const header = new Uint8Array(FRAGMENT_HEADER_SIZE);
  header.set([VERSION, kind]);
  const view = new DataView(header.buffer);
  view.setBigUint64(2, BigInt(sequence));
  view.setBigUint64(10, BigInt(fragmentsLeft));
  return header;
}

/** The atom cache is the sender's choice, and we write every atom out. */
export function framesOf({ control, payload }: EncodedSignal, flags: number, sequence: number): Uint8Array[] {
  const mayFragment = hasCapability(flags, Capability.Fragments);
  if (!mayFragment && !hasCapability(flags, Capability.AtomCache))
    return [joinBytes([Uint8Array.of(PASS_THROUGH), control, payload])];
  const [head, body] = [control.subarray(1), payload.subarray(1)];
  const count = mayFragment ? Math.ceil(body.length / FRAGMENT_SIZE) : 1;
  if (count <= 1) return [joinBytes([WHOLE_HEADER, head, body])];
  return Array.from({ length: count }, (_, at) =>
    joinBytes([
      fragmentHeader(at === 0 ? FIRST_FRAGMENT : NEXT_FRAGMENT, sequence, count - at),
      ...(at === 0 ? [NO_ATOMS, head] : []),
      body.subarray(at * FRAGMENT_SIZE, (at + 1) * FRAGMENT_SIZE),
    ]),
  );
}

/** A signal of which some fragments have come. */
interface Sequence {
  readonly atoms: readonly Atom[];
  readonly fragmentCount: bigint;
  readonly pieces: Queue<Uint8Array>;
}

/** What a piece costs beside its bytes, so that empty ones cannot pile up either. */
const PIECE_BYTES = 256;

/** Turns the frames of one connection into signals. It throws a `ProtocolError` for a bad one. */
export class FrameReader extends Versioned {
  private readonly cache: VersionedMap<number, Atom>;
  private readonly sequences: VersionedMap<bigint, Sequence>;
  private heldBytes = 0;

  constructor(private readonly node: Node) {
    super(node.history);
    this.cache = new VersionedMap(node.history);
    this.sequences = new VersionedMap(node.history);
  }

  /** Gives `undefined` while fragments are missing. */
  read(frame: Uint8Array): Signal | undefined {
    if (frame[0] === PASS_THROUGH) return this.decode(frame.subarray(1), undefined);
    expect(frame[0] === VERSION, 'an unknown kind of frame');
    if (frame[1] === WHOLE) {
      const [atoms, rest] = this.readAtoms(frame.subarray(2));
      return this.decode(rest, atoms);
    }
    expect(frame[1] === FIRST_FRAGMENT || frame[1] === NEXT_FRAGMENT, 'an unknown distribution header');
    expect(frame.length >= FRAGMENT_HEADER_SIZE, 'a short fragment');
    return this.readFragment(frame);
  }

  dropFragments(): void {
    for (const id of this.sequences.keys()) this.sequences.delete(id);
  }

  private readFragment(frame: Uint8Array): Signal | undefined {
    const view = new DataView(frame.buffer, frame.byteOffset);
    const [id, fragmentsLeft] = [view.getBigUint64(2), view.getBigUint64(10)];
    let piece = frame.subarray(FRAGMENT_HEADER_SIZE);
    if (frame[1] === FIRST_FRAGMENT) {
      expect(fragmentsLeft > 0n && !this.sequences.has(id), 'a bad first fragment');
      const [atoms, rest] = this.readAtoms(piece);
      this.sequences.set(id, { atoms, fragmentCount: fragmentsLeft, pieces: new Queue(this.history) });
      piece = rest;
    }
    const sequence = this.sequences.get(id);
    expect(
      sequence !== undefined && fragmentsLeft === sequence.fragmentCount - BigInt(sequence.pieces.length),
      'a fragment out of order',
    );
    this.willChange();
    this.heldBytes += piece.length + PIECE_BYTES;
    expect(this.heldBytes <= this.node.memory.limit / 2, 'more fragments than the memory limit allows');
    sequence.pieces.add(piece);
    if (fragmentsLeft > 1n) return undefined;
    this.sequences.delete(id);
    const pieces = sequence.pieces.takeAll();
    const whole = joinBytes(pieces);
    this.heldBytes -= whole.length + pieces.length * PIECE_BYTES;
    return this.decode(whole, sequence.atoms);
  }

  /** The atoms that the terms refer to by position, and what follows them. */
  private readAtoms(bytes: Uint8Array): [Atom[], Uint8Array] {
    const count = bytes[0];
    const halfByte = (at: number): number => (bytes[1 + (at >> 1)] >> (4 * (at & 1))) & 15;
    const atoms: Atom[] = [];
    let position = count === 0 ? 1 : 2 + (count >> 1);
    for (let at = 0; at < count; at++) {
      const slot = (halfByte(at) & 7) * 256 + bytes[position++];
      if (halfByte(at) & 8) {
        const size = (halfByte(count) & 1 ? bytes[position++] * 256 : 0) + bytes[position++];
        const name = position + size <= bytes.length ? decodeUtf8(bytes, position, position + size) : undefined;
        expect(name !== undefined && fitsAtom(name), 'a bad atom in a distribution header');
        this.cache.set(slot, this.node.atoms.add(atom(name)));
        position += size;
      }
      const cached = this.cache.get(slot);
      expect(cached !== undefined, 'an atom that is not in the cache');
      atoms.push(cached);
    }
    expect(position <= bytes.length, 'a short distribution header');
    return [atoms, bytes.subarray(position)];
  }

  private decode(bytes: Uint8Array, headerAtoms: readonly Atom[] | undefined): Signal {
    const context = { ...this.node.decodingContext(false), headerAtoms };
    try {
      const control = decodeTerm(bytes, context);
      expect(control !== undefined, 'a corrupt control message');
      if (control.used === bytes.length) return { control: control.term, payload: undefined };
      const payload = decodeTerm(bytes.subarray(control.used), context);
      expect(payload !== undefined, 'a corrupt message');
      return { control: control.term, payload: payload.term };
    } catch (error) {
      throw error instanceof DecodingTooLarge ? new ProtocolError('a term beyond the memory limit') : error;
    }
  }
}
