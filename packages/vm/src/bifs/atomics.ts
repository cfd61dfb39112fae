// `atomics`, and the `counters` with write concurrency, which with one scheduler are the same thing.

import { atom, type Integer, mapOf, normalizeInteger, OK, type Reference, type Term } from '@beamscope/term';
import { badarg, systemLimit } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { chargeForSlots } from '../memory/allocation.ts';
import type { Weighty } from '../memory/scales.ts';
import { BYTES } from '../memory/sizes.ts';
import type { Process } from '../processes/process.ts';
import { type History, Versioned } from '../state/history.ts';
import { aCount, anInteger, aReference, bif, defineBifs, processBif } from './define.ts';

/** ERTS takes what memory allows. */
const MAX_SIZE = 2 ** 27;
const PIECE_SIZE = 1024;
const SIGNED_OPTION = 1;

const MIN_SIGNED = -(2n ** 63n);
const MAX_SIGNED = 2n ** 63n - 1n;
const MAX_UNSIGNED = 2n ** 64n - 1n;

class Piece extends Versioned {
  /** Empty, which stands for zeros, until the first write. */
  values: Integer[] = [];

  override snapshot(): object {
    return { ...this, values: this.values.slice() };
  }
}

type Flavour = 'signed' | 'unsigned' | 'counters';

/** An array of 64-bit integers. Indexes start at 1. */
class IntegerArray implements Weighty {
  private readonly pieces: Piece[];
  readonly min: Integer;
  readonly max: Integer;

  constructor(
    history: History,
    readonly size: number,
    readonly flavour: Flavour,
  ) {
    this.pieces = Array.from({ length: Math.ceil(size / PIECE_SIZE) }, () => new Piece(history));
    this.min = flavour === 'unsigned' ? 0 : MIN_SIGNED;
    this.max = flavour === 'unsigned' ? MAX_UNSIGNED : MAX_SIGNED;
  }

  get heldBytes(): number {
    return this.size * BYTES.slot;
  }

  canHold(value: Integer): boolean {
    return value >= this.min && value <= this.max;
  }

  get(index: number): Integer {
    return this.pieces[Math.floor((index - 1) / PIECE_SIZE)].values[(index - 1) % PIECE_SIZE] ?? 0;
  }

  set(index: number, value: Integer): void {
    const piece = this.pieces[Math.floor((index - 1) / PIECE_SIZE)];
    piece.willChange();
    if (piece.values.length === 0) piece.values = new Array(Math.min(this.size, PIECE_SIZE)).fill(0);
    piece.values[(index - 1) % PIECE_SIZE] = value;
  }

  /** Wraps around, and gives the new value. */
  add(index: number, increment: Integer): Integer {
    const old = this.get(index);
    let sum: Integer = typeof old === 'number' && typeof increment === 'number' ? old + increment : Number.NaN;
    if (!Number.isSafeInteger(sum) || (sum < 0 && this.flavour === 'unsigned')) {
      const wrap = this.flavour === 'unsigned' ? BigInt.asUintN : BigInt.asIntN;
      sum = normalizeInteger(wrap(64, BigInt(old) + BigInt(increment)));
    }
    this.set(index, sum);
    return sum;
  }
}

function create({ node }: Process, size: Integer, flavour: Flavour): Result {
  if (size <= 0) return badarg();
  if (size > MAX_SIZE) return systemLimit();
  chargeForSlots(Number(size));
  return node.makeReference(new IntegerArray(node.history, Number(size), flavour));
}

const isIncrement = (value: Integer): boolean =>
  typeof value === 'number' || (value >= MIN_SIGNED && value <= MAX_UNSIGNED);

/** The BIFs that the two modules share. Each refuses the other's arrays. */
function accessors(isCounters: boolean) {
  const arrayOf = ({ resource }: Reference, index = 1): IntegerArray | undefined =>
    resource instanceof IntegerArray &&
    (resource.flavour === 'counters') === isCounters &&
    index >= 1 &&
    index <= resource.size
      ? resource
      : undefined;
  const adding = (result: (sum: Integer) => Term) =>
    bif([aReference, aCount, anInteger], (reference, index, increment) => {
      const array = arrayOf(reference, index);
      return array !== undefined && isIncrement(increment) ? result(array.add(index, increment)) : badarg();
    });
  const storing = (result: (old: Integer) => Term) =>
    bif([aReference, aCount, anInteger], (reference, index, value) => {
      const array = arrayOf(reference, index);
      if (!array?.canHold(value)) return badarg();
      const old = array.get(index);
      array.set(index, value);
      return result(old);
    });
  return {
    get: bif([aReference, aCount], (reference, index) => arrayOf(reference, index)?.get(index) ?? badarg()),
    put: storing(() => OK),
    exchange: storing((old) => old),
    add: adding(() => OK),
    addGet: adding((sum) => sum),
    compareExchange: bif([aReference, aCount, anInteger, anInteger], (reference, index, expected, desired) => {
      const array = arrayOf(reference, index);
      if (!array?.canHold(expected) || !array.canHold(desired)) return badarg();
      if (array.get(index) !== expected) return array.get(index);
      array.set(index, desired);
      return OK;
    }),
    info: bif([aReference], (reference) => {
      const array = arrayOf(reference);
      return array === undefined ? badarg() : infoOf(array);
    }),
  };
}

/** The memory is that of ERTS with one scheduler, where counters take two cache lines for every eight. */
function infoOf({ size, flavour, min, max }: IntegerArray): Term {
  const fields =
    flavour === 'counters'
      ? { size, memory: 32 + 128 * Math.ceil(size / 8) }
      : { size, memory: 40 + 8 * size, min, max };
  return mapOf(Object.entries(fields).map(([name, value]) => [atom(name), value]));
}

const atomics = accessors(false);
const counters = accessors(true);

export const atomicsBifs = [
  ...defineBifs('atomics', {
    'get/2': atomics.get,
    'put/3': atomics.put,
    'add/3': atomics.add,
    'add_get/3': atomics.addGet,
    'exchange/3': atomics.exchange,
    'compare_exchange/4': atomics.compareExchange,
    'info/1': atomics.info,
  }),
  ...defineBifs('erts_internal', {
    'atomics_new/2': processBif([anInteger, aCount], (process, size, options) =>
      create(process, size, options & SIGNED_OPTION ? 'signed' : 'unsigned'),
    ),
    'counters_new/1': processBif([anInteger], (process, size) => create(process, size, 'counters')),
    'counters_get/2': counters.get,
    'counters_put/3': counters.put,
    'counters_add/3': counters.add,
    'counters_info/1': counters.info,
  }),
];
