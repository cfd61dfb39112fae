/** A view on a buffer. Bits outside the view may hold anything, so readers mask a partial byte. */
export class Bitstring {
  constructor(
    readonly bytes: Uint8Array,
    readonly bitOffset: number,
    readonly bitSize: number,
    /**
     * Whether this view owns the rest of `bytes`. An append takes the right over, so older views,
     * and checkpoints that hold them, never see a change.
     */
    public appendable = false,
  ) {}
}

export const isBinary = (term: unknown): term is Bitstring => term instanceof Bitstring && term.bitSize % 8 === 0;

/** Takes the bytes over: the caller must not change them afterwards. */
export const binaryOf = (bytes: Uint8Array): Bitstring => new Bitstring(bytes, 0, bytes.length * 8);
