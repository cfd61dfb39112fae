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
import { VersionedMap } from '@beamscope/vm';
import { LoadedModule } from '@beamscope/vm/extension';
import type { Engine } from './engine/engine.ts';
import { DebuggedModule } from './module.ts';
import { Program, type Undebuggable } from './program.ts';

export type InterpretOutcome = { readonly kind: 'interpreted'; readonly module: DebuggedModule } | Undebuggable;

interface Choice {
  readonly program: Program;
  readonly sourcePath: string | undefined;
}

/** Decides which modules are debugged. One that is stays so when a program loads a new version of it. */
export class Interpreter {
  private readonly chosen: VersionedMap<Atom, Choice>;

  constructor(private readonly engine: Engine) {
    const { code, history, hooks } = engine.node;
    this.chosen = new VersionedMap(history);
    code.makeVersion = (file) => this.versionOf(file);
    hooks.load.push((version) => {
      if (!this.chosen.has(version.name)) return;
      engine.breakpoints.arm();
      engine.emit({ kind: 'module', module: version.name, isDebugged: version instanceof DebuggedModule });
    });
  }

  modules(): DebuggedModule[] {
    return this.chosen.keys().flatMap((name) => this.find(name) ?? []);
  }

  find(name: Atom): DebuggedModule | undefined {
    const version = this.engine.node.code.current(name);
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

  /** As `choose`, and loads it. */
  interpret(bytes: Uint8Array, sourcePath: string | undefined): InterpretOutcome {
    const outcome = this.choose(bytes, sourcePath);
    if (outcome.kind === 'interpreted') this.install(outcome.module);
    return outcome;
  }

  /** Loads a new version of a module, debugged. Only one with an `on_load` function is not there at once. */
  load(program: Program, sourcePath: string | undefined): void {
    this.install(this.adopt({ program, sourcePath }));
  }

  /** As `load`, but where that very code is loaded it is no upgrade: no process or fun is left with old code. */
  debug(program: Program, sourcePath: string | undefined): void {
    const { code } = this.engine.node;
    const current = code.current(program.file.name);
    const module = this.adopt({ program, sourcePath });
    if (current !== undefined && program.isCodeOf(current.file)) code.substitute(module);
    else this.install(module);
  }

  /** From now on calls reach the compiled code. The module's breakpoints go too. */
  release(name: Atom): void {
    const version = this.find(name);
    const { node, breakpoints } = this.engine;
    if (version !== undefined) node.code.substitute(new LoadedModule(node, version.file));
    if (this.chosen.delete(name)) breakpoints.clear(name.name);
  }

  private adopt(choice: Choice): DebuggedModule {
    this.chosen.set(choice.program.file.name, choice);
    return new DebuggedModule(this.engine, choice.program, choice.sourcePath);
  }

  private install(module: DebuggedModule): void {
    const { node } = this.engine;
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
      ? new DebuggedModule(this.engine, program, chosen?.sourcePath)
      : new LoadedModule(this.engine.node, file);
  }
}
