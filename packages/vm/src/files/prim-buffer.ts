import {
  atom,
  type Bitstring,
  binaryOf,
  bytesOf,
  elementsOf,
  isBinary,
  OK,
  Reference,
  type Term,
} from '@beamscope/term';
import { aCount, anyTerm, bif, defineNifs, processBif } from '../bifs/define.ts';
import { badarg, raiseError } from '../execution/errors.ts';
import type { Weighty } from '../memory/scales.ts';
import { Versioned } from '../state/history.ts';

/** The queue of bytes behind a file's read-ahead and delayed writes. */
class ByteQueue extends Versioned implements Weighty {
  size = 0;
  locked = false;
  private parts: Uint8Array[] = [];

  get head(): Uint8Array | undefined {
    return this.parts[0];
  }

  get heldBytes(): number {
    return this.size;
  }

  append(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.willChange();
    this.parts.push(bytes);
    this.size += bytes.length;
  }

  /** Drops `count` bytes from the front, after copying them to `target` if there is one. */
  remove(count: number, target?: Uint8Array): void {
    if (count === 0) return;
    this.willChange();
    let emptied = 0;
    for (let done = 0; done < count; ) {
      const part = this.parts[emptied];
      const taken = Math.min(part.length, count - done);
      target?.set(part.subarray(0, taken), done);
      done += taken;
      if (taken === part.length) emptied++;
      else this.parts[emptied] = part.subarray(taken);
    }
    this.parts.splice(0, emptied);
    this.size -= count;
  }

  indexOf(byte: number): number | undefined {
    let passed = 0;
    for (const part of this.parts) {
      const index = part.indexOf(byte);
      if (index >= 0) return passed + index;
      passed += part.length;
    }
    return undefined;
  }

  setLocked(locked: boolean): void {
    this.willChange();
    this.locked = locked;
  }

  override snapshot(): object {
    return { ...this, parts: [...this.parts] };
  }
}

const aBuffer = (term: Term): term is Reference & { readonly resource: ByteQueue } =>
  term instanceof Reference && term.resource instanceof ByteQueue;

/** The binaries of an `erlang:iovec()`. */
export function binariesOf(iovec: Term): Bitstring[] | undefined {
  const elements = elementsOf(iovec);
  return elements?.every(isBinary) ? elements : undefined;
}

export const primBufferNifs = defineNifs('prim_buffer', {
  'new/0': processBif([], ({ node }) => node.makeReference(new ByteQueue(node.history))),
  'size/1': bif([aBuffer], ({ resource: queue }) => queue.size),
  'peek_head/1': bif([aBuffer], ({ resource: queue }) => (queue.head ? binaryOf(queue.head) : badarg())),
  'copying_read/2': bif([aBuffer, aCount], ({ resource: queue }, count) => {
    if (count > queue.size) return badarg();
    const bytes = new Uint8Array(count);
    queue.remove(count, bytes);
    return binaryOf(bytes);
  }),
  'write/2': bif([aBuffer, anyTerm], ({ resource: queue }, iovec) => {
    const binaries = binariesOf(iovec);
    if (binaries === undefined) return badarg();
    for (const binary of binaries) queue.append(bytesOf(binary));
    return OK;
  }),
  'skip/2': bif([aBuffer, aCount], ({ resource: queue }, count) => {
    if (count > queue.size) return badarg();
    queue.remove(count);
    return OK;
  }),
  'find_byte_index/2': bif([aBuffer, aCount], ({ resource: queue }, byte) => {
    if (byte > 0xff) return badarg();
    const index = queue.indexOf(byte);
    return index === undefined ? atom('not_found') : [OK, index];
  }),
  'try_lock/1': bif([aBuffer], ({ resource: queue }) => {
    if (queue.locked) return atom('busy');
    queue.setLocked(true);
    return atom('acquired');
  }),
  'unlock/1': bif([aBuffer], ({ resource: queue }) => {
    if (!queue.locked) return raiseError(atom('lock_order_violation'));
    queue.setLocked(false);
    return OK;
  }),
});
