import { Versioned } from '../state/history.ts';

/** One piece is given back as it is. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let position = 0;
  for (const piece of pieces) {
    joined.set(piece, position);
    position += piece.length;
  }
  return joined;
}

/** Input that has not been passed on. Its pieces are joined only when someone looks, and never change. */
export class ByteQueue extends Versioned {
  size = 0;
  private pieces: Uint8Array[] = [];

  add(bytes: Uint8Array): void {
    this.willChange();
    this.pieces.push(bytes);
    this.size += bytes.length;
  }

  putBack(bytes: Uint8Array): void {
    this.willChange();
    this.pieces.unshift(bytes);
    this.size += bytes.length;
  }

  peek(): Uint8Array {
    if (this.pieces.length !== 1) {
      this.willChange();
      this.pieces = [joinBytes(this.pieces)];
    }
    return this.pieces[0];
  }

  take(count: number): Uint8Array {
    const all = this.peek();
    this.willChange();
    this.pieces = count < all.length ? [all.subarray(count)] : [];
    this.size -= count;
    return all.subarray(0, count);
  }

  override snapshot(): object {
    return { ...this, pieces: this.pieces.slice() };
  }
}
