import { type BeamFile, readBeamFile, writeChunks } from '@beamscope/beam';
import {
  type Atom,
  atom,
  binaryOf,
  bytesOf,
  charlistOf,
  decodeUtf8,
  isBinary,
  isTuple,
  type Term,
} from '@beamscope/term';
import { type Node, VersionedMap } from '@beamscope/vm';
import { LoadedModule } from '@beamscope/vm/extension';
import type { Engine } from './engine/engine.ts';
import { DebuggedModule } from './module.ts';
import { Program, type Undebuggable } from './program.ts';

export type InterpretOutcome = { readonly kind: 'interpreted'; readonly module: DebuggedModule } | Undebuggable;

interface Choice {
  readonly program: Program;
  readonly sourcePath: string | undefined;
}

/** Decides which modules are debugged on a node. One that is stays so when a program loads a new version of it. */
export class Interpreter {
  private readonly chosen: VersionedMap<Atom, Choice>;

  constructor(
    private readonly engine: Engine,
    readonly node: Node,
  ) {
    this.chosen = new VersionedMap(node.history);
    node.code.makeVersion = (file) => this.versionOf(file);
  }

  noteLoad(version: LoadedModule): void {
    if (!this.chosen.has(version.name)) return;
    this.engine.breakpoints.arm();
    this.engine.emit({ kind: 'module', module: version.name, isDebugged: version instanceof DebuggedModule });
  }

  /** They outlast `init:restart/0`, which unloads all code. */
  choices(): Choice[] {
    return this.chosen.values();
  }

  modules(): DebuggedModule[] {
    return this.chosen.keys().flatMap((name) => this.find(name) ?? []);
  }

  find(name: Atom): DebuggedModule | undefined {
    const version = this.node.code.current(name);
    return version instanceof DebuggedModule ? version : undefined;
  }

  /**
   * Makes the next load of this module a debugged one. For Elixir, `elixir` is `{Forms, Source}`: what
   * its backend made of the debug information, and the text of the file. Throws a `BeamFileError` for a bad file.
   */
  choose(bytes: Uint8Array, sourcePath: string | undefined, elixir?: Term): InterpretOutcome {
    const file = readBeamFile(bytes);
    const [forms, source] = elixir !== undefined && isTuple(elixir) ? elixir : [];
    const text = isBinary(source) ? decodeUtf8(bytesOf(source)) : undefined;
    const program = forms === undefined ? Program.of(file) : Program.fromElixir(file, forms, text);
    if (!(program instanceof Program)) return program;
    return program.refusal ?? { kind: 'interpreted', module: this.adopt({ program, sourcePath }) };
  }

  /** Loads a new version of a module, debugged. Only one with an `on_load` function is not there at once. */
  load(program: Program, sourcePath: string | undefined): void {
    this.install(this.adopt({ program, sourcePath }));
  }

  /** As `load`, but where that very code is loaded it is no upgrade: no process or fun is left with old code. */
  debug(program: Program, sourcePath: string | undefined): void {
    const { code } = this.node;
    const current = code.current(program.file.name);
    const module = this.adopt({ program, sourcePath });
    if (current !== undefined && program.isCodeOf(current.file)) code.substitute(module);
    else this.install(module);
  }

  /** From now on calls reach the compiled code. The module's breakpoints go too. */
  release(name: Atom): void {
    const version = this.find(name);
    const { node } = this;
    if (version !== undefined) node.code.substitute(new LoadedModule(node, version.file));
    if (this.chosen.delete(name)) this.engine.breakpoints.clear(name.name);
  }

  private adopt(choice: Choice): DebuggedModule {
    this.chosen.set(choice.program.file.name, choice);
    return new DebuggedModule(this.engine, this.node, choice.program, choice.sourcePath);
  }

  private install(module: DebuggedModule): void {
    const { node } = this;
    const { name, onLoad, chunks } = module.file;
    if (onLoad === undefined) node.code.install(module);
    else
      node.spawn(atom('code'), atom('load_binary'), [
        name,
        charlistOf(`${name.name}.beam`),
        binaryOf(writeChunks(chunks)),
      ]);
  }

  private versionOf(file: BeamFile): LoadedModule {
    const chosen = this.chosen.get(file.name);
    const program = chosen && (chosen.program.isCodeOf(file) ? chosen.program : Program.of(file));
    return program instanceof Program && program.refusal === undefined
      ? new DebuggedModule(this.engine, this.node, program, chosen?.sourcePath)
      : new LoadedModule(this.node, file);
  }
}
