// The two hashes of OpenSSL that our library lacks, on its frame for hashes of their kind.
import { HashMD } from '@noble/hashes/_md.js';
import { createHasher, rotl } from '@noble/hashes/utils.js';

abstract class WordHash<Self extends WordHash<Self>> extends HashMD<Self> {
  constructor(
    protected state: number[],
    isLittleEndian: boolean,
  ) {
    super(64, state.length * 4, 8, isLittleEndian);
  }

  protected abstract compressed(words: number[]): number[];

  protected process(view: DataView, offset: number): void {
    this.state = this.compressed(Array.from({ length: 16 }, (_, at) => view.getInt32(offset + 4 * at, this.isLE)));
  }

  protected get(): number[] {
    return this.state;
  }

  protected set(...state: number[]): void {
    this.state = state;
  }

  protected roundClean(): void {}

  destroy(): void {}

  _cloneInto(): Self {
    const copy = Object.assign(Object.create(Object.getPrototypeOf(this)), this, { buffer: this.buffer.slice() });
    return Object.assign(copy, { view: new DataView(copy.buffer.buffer) });
  }
}

const choice = (x: number, y: number, z: number): number => (x & y) | (~x & z);
const majority = (x: number, y: number, z: number): number => (x & y) | (x & z) | (y & z);
const parity = (x: number, y: number, z: number): number => x ^ y ^ z;

const MD4_ROUNDS = [
  { mix: choice, constant: 0, shifts: [3, 7, 11, 19], order: '0123456789abcdef' },
  { mix: majority, constant: 0x5a827999, shifts: [3, 5, 9, 13], order: '048c159d26ae37bf' },
  { mix: parity, constant: 0x6ed9eba1, shifts: [3, 9, 11, 15], order: '084c2a6e195d3b7f' },
];

/** RFC 1320. */
class Md4 extends WordHash<Md4> {
  constructor() {
    super([0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476], true);
  }

  protected compressed(words: number[]): number[] {
    let [a, b, c, d] = this.state;
    for (const { mix, constant, shifts, order } of MD4_ROUNDS) {
      for (let step = 0; step < 16; step++) {
        const sum = (a + mix(b, c, d) + words[Number.parseInt(order[step], 16)] + constant) | 0;
        [a, b, c, d] = [d, rotl(sum, shifts[step % 4]), b, c];
      }
    }
    return [a, b, c, d].map((word, at) => (word + this.state[at]) | 0);
  }
}

/** GB/T 32905. */
class Sm3 extends WordHash<Sm3> {
  constructor() {
    super([0x7380166f, 0x4914b2b9, 0x172442d7, 0xda8a0600, 0xa96f30bc, 0x163138aa, 0xe38dee4d, 0xb0fb0e4e], false);
  }

  protected compressed(words: number[]): number[] {
    for (let at = 16; at < 68; at++) {
      const x = words[at - 16] ^ words[at - 9] ^ rotl(words[at - 3], 15);
      words[at] = x ^ rotl(x, 15) ^ rotl(x, 23) ^ rotl(words[at - 13], 7) ^ words[at - 6];
    }
    let [a, b, c, d, e, f, g, h] = this.state;
    for (let at = 0; at < 64; at++) {
      const isEarly = at < 16;
      const start = rotl((rotl(a, 12) + e + rotl(isEarly ? 0x79cc4519 : 0x7a879d8a, at % 32)) | 0, 7);
      const left = (isEarly ? parity : majority)(a, b, c) + d + (start ^ rotl(a, 12)) + (words[at] ^ words[at + 4]);
      const right = ((isEarly ? parity : choice)(e, f, g) + h + start + words[at]) | 0;
      [a, b, c, d] = [left | 0, a, rotl(b, 9), c];
      [e, f, g, h] = [right ^ rotl(right, 9) ^ rotl(right, 17), e, rotl(f, 19), g];
    }
    return [a, b, c, d, e, f, g, h].map((word, at) => word ^ this.state[at]);
  }
}

export const md4 = createHasher(() => new Md4());
export const sm3 = createHasher(() => new Sm3());
