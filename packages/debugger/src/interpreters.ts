import { type Atom, atom } from '@beamscope/term';
import { Cell, type Node, VersionedMap } from '@beamscope/vm';
import type { Engine } from './engine/engine.ts';
import { Interpreter } from './interpreter.ts';
import type { DebuggedModule } from './module.ts';
import type { Program } from './program.ts';

/** Which modules are debugged on each node of a group. */
export class Interpreters {
  /** Set by `debugger:start(local)`: the one node on which the windows make modules debugged. */
  readonly localNode: Cell<Node | undefined>;
  private readonly byNode: VersionedMap<Node, Interpreter>;
  private readonly included: VersionedMap<Node, true>;
  /** What is debugged while no node is included: the last has ended, and the next is still booting. */
  private readonly orphans: VersionedMap<Atom, Pick<DebuggedModule, 'program' | 'sourcePath'>>;

  constructor(private readonly engine: Engine) {
    const { history, hooks } = engine.group;
    this.localNode = new Cell<Node | undefined>(history, undefined);
    this.byNode = new VersionedMap(history);
    this.included = new VersionedMap(history);
    this.orphans = new VersionedMap(history);
    hooks.load.push((version) => this.byNode.get(version.node)?.noteLoad(version));
  }

  all(): Interpreter[] {
    return this.byNode.values();
  }

  inScope(): Interpreter[] {
    const local = this.localNode.value;
    return this.all().filter(({ node }) => this.included.has(node) && node === (local ?? node));
  }

  add(node: Node): Interpreter {
    const interpreter = new Interpreter(this.engine, node);
    this.byNode.set(node, interpreter);
    return interpreter;
  }

  include(node: Node): void {
    const own = this.byNode.get(node);
    const model = (this.localNode.value === undefined ? this.inScope().at(0) : undefined) ?? own;
    this.included.set(node, true);
    for (const { program, sourcePath } of [...(model?.choices() ?? []), ...this.orphans.values()])
      own?.debug(program, sourcePath);
    for (const name of this.orphans.keys()) this.orphans.delete(name);
  }

  remove(node: Node): void {
    if (this.included.delete(node))
      for (const { program, sourcePath } of this.modules(node)) this.keepIfOrphan(program, sourcePath);
    this.byNode.delete(node);
    if (this.localNode.value === node) this.localNode.value = undefined;
  }

  /** A node that runs the module compiled takes the new version from the code path. */
  load(program: Program, sourcePath: string | undefined): void {
    const { name } = program.file;
    const inScope = this.inScope();
    this.keepIfOrphan(program, sourcePath);
    for (const interpreter of this.all().filter(({ node }) => this.included.has(node))) {
      const { node } = interpreter;
      if (inScope.includes(interpreter) || interpreter.find(name)) interpreter.load(program, sourcePath);
      else if (node.code.current(name)) node.spawn(atom('c'), atom('l'), [name]);
    }
  }

  debug(program: Program, sourcePath: string | undefined): void {
    this.keepIfOrphan(program, sourcePath);
    for (const interpreter of this.inScope()) interpreter.debug(program, sourcePath);
  }

  release(name: Atom): void {
    this.orphans.delete(name);
    for (const interpreter of this.all()) interpreter.release(name);
  }

  /** Without a node, those of any. */
  modules(node?: Node): DebuggedModule[] {
    const byName = new Map<Atom, DebuggedModule>();
    for (const interpreter of this.all().filter((each) => each.node === (node ?? each.node)))
      for (const module of interpreter.modules()) if (!byName.has(module.name)) byName.set(module.name, module);
    return [...byName.values()];
  }

  find(name: Atom): DebuggedModule | undefined {
    return this.all()
      .find((interpreter) => interpreter.find(name))
      ?.find(name);
  }

  private keepIfOrphan(program: Program, sourcePath: string | undefined): void {
    if (this.included.size === 0) this.orphans.set(program.file.name, { program, sourcePath });
  }
}
