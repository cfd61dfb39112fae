const interned = new Map<string, Atom>();

const PREFIX_LENGTH = 4;
const LAST_ASCII = 127;

/** Seven bits for each of the first characters, up to one that does not fit. */
function prefixOf(name: string): number {
  let prefix = 0;
  for (let at = 0; at < PREFIX_LENGTH && at < name.length; at++) {
    const code = Math.min(name.charCodeAt(at), LAST_ASCII);
    prefix |= code << (7 * (PREFIX_LENGTH - 1 - at));
    if (code === LAST_ASCII) break;
  }
  return prefix;
}

/** One object for each name, shared by all nodes. Which atoms exist on a node is that node's state. */
export class Atom {
  /** Depends on the name alone, so that the order of maps and tables is the same in every run. */
  readonly hash: number;
  /** Where two atoms differ in this, it gives their order. */
  readonly prefix: number;

  private constructor(readonly name: string) {
    let hash = 0x811c9dc5;
    for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
    this.hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    this.prefix = prefixOf(name);
  }

  static named(name: string): Atom {
    let found = interned.get(name);
    if (found === undefined) {
      found = new Atom(name);
      interned.set(name, found);
    }
    return found;
  }
}

export const atom = Atom.named;

export const TRUE = atom('true');
export const FALSE = atom('false');
export const OK = atom('ok');
export const ERROR = atom('error');
export const UNDEFINED = atom('undefined');

export const booleanAtom = (value: boolean): Atom => (value ? TRUE : FALSE);

export const MAX_ATOM_LENGTH = 255;

/** The limit is in characters, of which one may take two UTF-16 units. */
export const fitsAtom = (name: string): boolean =>
  name.length <= MAX_ATOM_LENGTH || (name.length <= 2 * MAX_ATOM_LENGTH && [...name].length <= MAX_ATOM_LENGTH);
