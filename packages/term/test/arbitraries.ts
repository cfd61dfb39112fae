import fc from 'fast-check';
import {
  atom,
  Bitstring,
  ExternalFun,
  Float,
  LocalFun,
  listOf,
  mapOf,
  NativeRecord,
  NIL,
  normalizeInteger,
  Pid,
  Port,
  RecordShape,
  Reference,
} from '../src/index.ts';

fc.configureGlobal({ seed: 27, numRuns: 300 });

export const integers = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer(),
  fc.maxSafeInteger(),
  fc.bigInt({ min: -(2n ** 130n), max: 2n ** 130n }).map(normalizeInteger),
);

export const floats = fc
  .oneof(fc.constantFrom(0, -0, 1, -1, 2, 2 ** 53), fc.double({ noNaN: true, noDefaultInfinity: true }))
  .map((value) => new Float(value));

/** At any offset in their buffer, with other bits around them. */
export const bitstrings = fc
  .tuple(fc.uint8Array({ minLength: 12, maxLength: 12 }), fc.nat(15), fc.oneof(fc.nat(80), fc.constantFrom(0, 8, 64)))
  .map(([bytes, offset, size]) => new Bitstring(bytes, offset, size));

const atoms = fc.constantFrom('', 'a', 'ab', 'b', 'å', '\ufffd', '😀').map((name) => atom(name));
const origins = fc.record({ name: fc.constantFrom(atom('a@h'), atom('b@h')), creation: fc.nat(2) });
const definitions = fc.record({
  module: atoms,
  arity: fc.constant(1),
  index: fc.nat(2),
  oldUniq: fc.nat(2),
  uniq: fc.constant(new Uint8Array(16)),
});

const shapes = fc
  .tuple(atoms, atoms, fc.boolean(), fc.uniqueArray(atoms, { minLength: 2, maxLength: 2 }))
  .map((fields) => new RecordShape(...fields));

const leaves = fc.oneof(
  integers,
  floats,
  atoms,
  bitstrings,
  fc.constant(NIL),
  fc.tuple(origins, fc.nat(2), fc.nat(2)).map((fields) => new Pid(...fields)),
  fc.tuple(origins, fc.maxSafeNat()).map((fields) => new Port(...fields)),
  fc.tuple(origins, fc.array(fc.nat(2), { minLength: 3, maxLength: 3 })).map((fields) => new Reference(...fields)),
  fc.tuple(atoms, atoms, fc.nat(2)).map((fields) => new ExternalFun(...fields)),
);

export const terms = fc.letrec((tie) => {
  const several = fc.array(tie('term'), { maxLength: 3 });
  return {
    term: fc.oneof(
      { maxDepth: 3 },
      leaves,
      several,
      several.map((elements) => listOf(elements)),
      fc.tuple(several, tie('term')).map(([elements, tail]) => listOf(elements, tail)),
      fc.array(fc.tuple(tie('term'), tie('term')), { maxLength: 3 }).map(mapOf),
      fc.array(fc.tuple(fc.integer(), leaves), { minLength: 30, maxLength: 36 }).map(mapOf),
      fc.tuple(shapes, tie('term'), tie('term')).map(([shape, ...values]) => new NativeRecord(shape, values)),
      fc.tuple(definitions, several).map((fields) => new LocalFun(...fields)),
    ),
  };
}).term;

/** Each kind of container in turn, around a core. */
export function nested(depth, core) {
  const wrappers = [(term) => listOf([term]), (term) => [term, 1], (term) => mapOf([[atom('key'), term]])];
  let term = core;
  for (let level = 0; level < depth; level++) term = wrappers[level % 3](term);
  return term;
}

/** The parameters of a property that `FUZZ_SECONDS=600` turns into a long run, from the seed in `FUZZ_SEED`. */
export function fuzzing(quickRuns) {
  const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
  const seed = Number(process.env.FUZZ_SEED ?? 27);
  return seconds > 0
    ? { seed, numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: seconds * 1000 }
    : { seed, numRuns: quickRuns };
}
