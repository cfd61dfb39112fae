import type { BeamFile } from '@beamscope/beam';
import { Atom, Cons, ExternalFun, isTuple, NativeRecord, type Term, TermMap } from '@beamscope/term';
import { machine } from './execution/machine.ts';
import { LIMITS } from './limits.ts';
import { stopRunaway } from './processes/limits.ts';
import { Cell, VersionedMap } from './state/containers.ts';
import type { History } from './state/history.ts';

const SHARD_COUNT = 64;

/** Which atoms exist on a node: those of its modules, and those that its programs have made. */
export class AtomTable {
  private readonly shards: VersionedMap<string, Atom>[];
  /** Modules whose atoms exist but are not entered yet, since that means decoding their literals. */
  private readonly unread: Cell<readonly BeamFile[]>;

  private readonly madeCount: Cell<number>;

  constructor(history: History) {
    this.madeCount = new Cell(history, 0);
    this.shards = Array.from({ length: SHARD_COUNT }, () => new VersionedMap(history));
    this.unread = new Cell<readonly BeamFile[]>(history, []);
  }

  /** Only a running process makes atoms. */
  add(made: Atom): Atom {
    const shard = this.shardOf(made.name);
    if (shard.has(made.name)) return made;
    shard.set(made.name, made);
    if (++this.madeCount.value > LIMITS.atoms)
      stopRunaway(machine.process, `the node has more than ${LIMITS.atoms} atoms`);
    return made;
  }

  addModule(file: BeamFile): void {
    this.unread.value = [...this.unread.value, file];
  }

  find(name: string): Atom | undefined {
    const shard = this.shardOf(name);
    if (!shard.has(name)) this.readModules();
    return shard.get(name);
  }

  // These two change nothing, so a window may ask.

  get count(): number {
    return this.shards.reduce((count, shard) => count + shard.size, this.unentered().size);
  }

  all(): Atom[] {
    return [...this.shards.flatMap((shard) => shard.values()), ...this.unentered()];
  }

  private shardOf(name: string): VersionedMap<string, Atom> {
    return this.shards[
      (name.length + 7 * (name.charCodeAt(name.length - 1) || 0) + 11 * (name.charCodeAt(name.length - 2) || 0)) %
        SHARD_COUNT
    ];
  }

  private readModules(): void {
    const files = this.unread.value;
    if (files.length === 0) return;
    this.unread.value = [];
    for (const file of files) for (const each of atomsOf(file)) this.shardOf(each.name).set(each.name, each);
  }

  private unentered(): Set<Atom> {
    const found = new Set<Atom>();
    for (const file of this.unread.value)
      for (const each of atomsOf(file)) if (!this.shardOf(each.name).has(each.name)) found.add(each);
    return found;
  }
}

const atomsByFile = new WeakMap<BeamFile, ReadonlySet<Atom>>();

function atomsOf(file: BeamFile): ReadonlySet<Atom> {
  const known = atomsByFile.get(file);
  if (known !== undefined) return known;
  const atoms = new Set<Atom>();
  const pending: Term[] = [file.atoms, Array.from({ length: file.literalCount }, (_, index) => file.literal(index))];
  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (term instanceof Atom) atoms.add(term);
    else if (term instanceof Cons) pending.push(term.head, term.tail);
    else if (term instanceof TermMap) pending.push(term.keys(), term.values());
    else if (term instanceof NativeRecord) pending.push(term.shape.identity, term.values);
    else if (term instanceof ExternalFun) pending.push(term.module, term.name);
    else if (isTuple(term)) for (const element of term) pending.push(element);
  }
  atomsByFile.set(file, atoms);
  return atoms;
}
