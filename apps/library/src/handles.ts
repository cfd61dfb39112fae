import { Bitstring, Cons, formatTerm, isFun, Pid, Port, Reference, type Term } from '@beamscope/term';
import type { Node } from '@beamscope/vm';
import { Handle, Resource } from './values.ts';

const LONGEST_TEXT = 1000;

/** Kept apart from the handles, where the embedding program cannot reach it. */
const meanings = new WeakMap<object, { readonly node: Node; readonly term: Term }>();

export const meaningOf = (handle: Handle): { readonly node: Node; readonly term: Term } | undefined =>
  meanings.get(handle);

export const printed = (term: Term): string => formatTerm(term, { strings: true, maxLength: LONGEST_TEXT });

class TermHandle extends Handle {
  readonly kind: Handle['kind'];

  constructor(node: Node, term: Term) {
    super();
    this.kind = kindOf(term);
    meanings.set(this, { node, term });
    Object.freeze(this);
  }

  toString(): string {
    return printed(meanings.get(this)?.term as Term);
  }
}

function kindOf(term: Term): Handle['kind'] {
  if (term instanceof Pid) return 'pid';
  if (term instanceof Port) return 'port';
  if (term instanceof Reference) return 'reference';
  if (term instanceof Bitstring) return 'bitstring';
  if (term instanceof Cons) return 'improperList';
  return isFun(term) ? 'fun' : 'record';
}

function identityOf(term: Term): string | undefined {
  const within = ({ origin }: Pid | Port | Reference): string => `${origin.creation} ${origin.name.name}`;
  if (term instanceof Pid) return `pid ${term.number} ${term.serial} ${within(term)}`;
  if (term instanceof Port) return `port ${term.number} ${within(term)}`;
  return term instanceof Reference ? `reference ${term.words} ${within(term)}` : undefined;
}

/** What stands for one node's terms in JavaScript, and for resources in that node. */
export class Handles {
  private readonly identifiers = new Map<string, WeakRef<Handle>>();
  private readonly references = new WeakMap<Resource, Reference>();
  private readonly unused = new FinalizationRegistry<string>((identity) => {
    if (this.identifiers.get(identity)?.deref() === undefined) this.identifiers.delete(identity);
  });

  constructor(readonly node: Node) {}

  handleOf(term: Term): Handle {
    const identity = identityOf(term);
    if (identity === undefined) return new TermHandle(this.node, term);
    const known = this.identifiers.get(identity)?.deref();
    if (known !== undefined) return known;
    const handle = new TermHandle(this.node, term);
    this.identifiers.set(identity, new WeakRef(handle));
    this.unused.register(handle, identity);
    return handle;
  }

  referenceOf(resource: Resource): Reference {
    const reference = this.references.get(resource) ?? this.node.makeReference(resource);
    this.references.set(resource, reference);
    return reference;
  }

  /** The pid that an argument of the library stands for. */
  pidOf(handle: Handle, what: string): Pid {
    const { node, term } = meaningOf(handle) ?? {};
    if (!(term instanceof Pid)) throw new TypeError(`${what} is not a pid`);
    if (node !== this.node) throw new TypeError(`${what} is a pid of another node`);
    return term;
  }
}

export const resourceOf = (term: Term): Resource | undefined =>
  term instanceof Reference && term.resource instanceof Resource ? term.resource : undefined;
