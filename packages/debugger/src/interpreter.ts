import { type BeamFile, readBeamFile } from '@beamscope/beam';
import { type Atom, atom, binaryOf, charlistOf } from '@beamscope/term';
import { VersionedMap } from '@beamscope/vm';
import { LoadedModule } from '@beamscope/vm/extension';
import { type DebugInfoRefusal, debugInfoIn } from './debug-info.ts';
import type { Engine } from './engine/engine.ts';
import { DebuggedModule } from './module.ts';
import { MalformedForm } from './syntax/forms.ts';
import { lowerModule } from './syntax/lower-module.ts';

export type InterpretOutcome =
  | { readonly kind: 'interpreted'; readonly module: DebuggedModule }
  /** Its abstract code has something that we cannot run, and `message` says what. */
  | { readonly kind: 'unsupported'; readonly message: string }
  | DebugInfoRefusal;

/** Decides which modules are debugged. One that is stays so when a program loads a new version of it. */
export class Interpreter {
  /** The latest debugged version of each. */
  private readonly chosen: VersionedMap<Atom, DebuggedModule>;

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

  /** Makes the next load of this module a debugged one. Throws a `BeamFileError` for a bad file. */
  choose(bytes: Uint8Array, sourcePath: string | undefined): InterpretOutcome {
    const outcome = this.compile(readBeamFile(bytes), sourcePath);
    if (outcome.kind === 'interpreted') this.chosen.set(outcome.module.name, outcome.module);
    return outcome;
  }

  /** As `choose`, and loads it. Only a module with an `on_load` function is not there at once. */
  interpret(bytes: Uint8Array, sourcePath: string | undefined): InterpretOutcome {
    const outcome = this.choose(bytes, sourcePath);
    if (outcome.kind !== 'interpreted') return outcome;
    const { node } = this.engine;
    const { module } = outcome;
    if (module.file.onLoad === undefined) node.code.install(module);
    else
      node.spawn(atom('code'), atom('load_binary'), [
        module.name,
        charlistOf(`${module.name.name}.beam`),
        binaryOf(bytes),
      ]);
    return outcome;
  }

  /** From now on calls reach the compiled code. The module's breakpoints go too. */
  release(name: Atom): void {
    const version = this.find(name);
    const { node, breakpoints } = this.engine;
    if (version !== undefined) node.code.install(new LoadedModule(node, version.file));
    if (this.chosen.delete(name)) breakpoints.clear(name.name);
  }

  private versionOf(file: BeamFile): LoadedModule {
    const { node } = this.engine;
    const chosen = this.chosen.get(file.name);
    if (chosen === undefined) return new LoadedModule(node, file);
    const outcome = this.compile(file, chosen.sourcePath);
    return outcome.kind === 'interpreted' ? outcome.module : new LoadedModule(node, file);
  }

  private compile(file: BeamFile, sourcePath: string | undefined): InterpretOutcome {
    const info = debugInfoIn(file.chunks);
    if (info.kind !== 'abstractCode') return info;
    try {
      const module = new DebuggedModule(
        this.engine,
        this.engine.node,
        file,
        lowerModule(file.name, info.forms),
        sourcePath,
      );
      module.buildAll();
      return { kind: 'interpreted', module };
    } catch (error) {
      if (error instanceof MalformedForm) return { kind: 'unsupported', message: error.message };
      throw error;
    }
  }
}
