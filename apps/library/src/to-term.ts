import * as terms from '@beamscope/term';
import { type Handles, meaningOf } from './handles.ts';
import { Compound, Misfit, rebuild } from './rebuild.ts';
import { Atom, Float, Handle, Resource, Tuple, type Value } from './values.ts';

const SHOWN_STEPS = 8;
const LONE_SURROGATE = /\p{Surrogate}/u;

/**
 * Throws a `TypeError` that names `what` and the place in it. Without `handles` the term is for no node, and is
 * only good for printing.
 */
export function toTerm(value: Value, what: string, handles: Handles | undefined): terms.Term {
  const standIns = new Map<Resource, terms.Atom>();
  // Each has its own, since they may be the keys of one map.
  const standInFor = (resource: Resource): terms.Atom => {
    const name = standIns.get(resource) ?? terms.atom(`#Resource${standIns.size === 0 ? '' : standIns.size + 1}`);
    standIns.set(resource, name);
    return name;
  };
  try {
    return rebuild<unknown, terms.Term>(value, (part) =>
      part instanceof Resource ? (handles?.referenceOf(part) ?? standInFor(part)) : open(part, handles),
    );
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    throw new TypeError(`${what}${placeIn(value, error.path)} cannot be an Erlang term: ${error.message}`);
  }
}

function open(value: unknown, handles: Handles | undefined): terms.Term | Compound<unknown, terms.Term> {
  if (typeof value === 'number') return Number.isInteger(value) ? integerOf(value) : floatOf(value);
  if (typeof value === 'bigint') return bigIntegerOf(value);
  if (typeof value === 'boolean') return terms.booleanAtom(value);
  if (typeof value === 'string') return binaryOf(terms.encodeUtf8(wellFormed(value)));
  if (value instanceof Uint8Array) return binaryOf(new Uint8Array(value));
  if (value instanceof Atom) return atomOf(value.name, handles);
  if (value instanceof Float) return floatOf(value.value);
  if (Array.isArray(value)) return new Compound<unknown, terms.Term>(value, (parts) => terms.listOf(parts));
  if (value instanceof Tuple && Array.isArray(value.elements)) return new Compound(value.elements, (parts) => parts);
  if (value instanceof Map) return new Compound<unknown, terms.Term>([...value.keys(), ...value.values()], mapOf);
  const meaning = value instanceof Handle ? meaningOf(value) : undefined;
  if (meaning === undefined) throw new Misfit(describeStranger(value));
  if (handles !== undefined && meaning.node !== handles.node) throw new Misfit(`${value} belongs to another node`);
  return meaning.term;
}

function integerOf(value: number): terms.Integer {
  if (!Number.isSafeInteger(value)) throw new Misfit(`${value} is beyond the safe integers; use a bigint, or float()`);
  // Adding 0 turns -0 into 0.
  return value + 0;
}

function bigIntegerOf(value: bigint): terms.Integer {
  if (terms.bitLengthOf(value) > terms.MAX_INTEGER_BITS)
    throw new Misfit(`an integer may have up to ${terms.MAX_INTEGER_BITS} bits`);
  return terms.normalizeInteger(value);
}

function floatOf(value: number): terms.Float {
  if (!Number.isFinite(value)) throw new Misfit(`${String(value)} is not a finite number`);
  return new terms.Float(value);
}

function binaryOf(bytes: Uint8Array): terms.Bitstring {
  if (bytes.length * 8 > terms.MAX_BIT_SIZE)
    throw new Misfit(`a binary may have up to ${terms.MAX_BIT_SIZE / 8} bytes`);
  return terms.binaryOf(bytes);
}

function wellFormed(text: string): string {
  if (LONE_SURROGATE.test(text)) throw new Misfit('its text has half of a surrogate pair');
  return text;
}

function atomOf(name: string, handles: Handles | undefined): terms.Atom {
  if (!terms.fitsAtom(name)) throw new Misfit(`an atom may have up to ${terms.MAX_ATOM_LENGTH} characters`);
  const made = terms.atom(wellFormed(name));
  return handles?.node.atoms.add(made) ?? made;
}

function mapOf(keysAndValues: terms.Term[]): terms.TermMap {
  const size = keysAndValues.length / 2;
  const map = terms.mapOf(keysAndValues.slice(0, size).map((key, at) => [key, keysAndValues[size + at]]));
  if (map.size < size) throw new Misfit('two of its keys are the same term');
  return map;
}

function describeStranger(value: unknown): string {
  if (value === undefined || value === null) return `it is ${value}; use an atom, such as atom('undefined')`;
  if (typeof value !== 'object') return `it is a ${typeof value}; wrap it in a Resource`;
  const name = Object.getPrototypeOf(value)?.constructor?.name ?? 'Object';
  if (name === 'Object') return 'it is a plain object; use a Map, or wrap it in a Resource';
  return `it is an instance of ${name}; wrap it in a Resource`;
}

/** Such as `[2].elements[0]`. */
function placeIn(root: unknown, path: readonly number[]): string {
  let place = '';
  let value = root;
  for (const at of path.slice(0, SHOWN_STEPS)) {
    if (value instanceof Map) {
      place += at < value.size ? `.keys()[${at}]` : `.values()[${at - value.size}]`;
      value = [...value.keys(), ...value.values()][at];
    } else {
      place += value instanceof Tuple ? `.elements[${at}]` : `[${at}]`;
      value = (value instanceof Tuple ? value.elements : (value as unknown[]))[at];
    }
  }
  return path.length > SHOWN_STEPS ? `${place}...` : place;
}
