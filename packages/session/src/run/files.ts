import { type BeamFile, readBeamFile } from '@beamscope/beam';
import { attributeName, type Debugger, listIn, readDebugInfo, tupleIn } from '@beamscope/debugger';
import { atom, listOf, type Term } from '@beamscope/term';
import { isFailure, PACKED_OTP_ROOT, Versioned } from '@beamscope/vm';
import type { InputFile, Problem } from '../api.ts';
import { fileNameOf, isBeam } from '../files/accept.ts';
import { elixirNotBuilt, elixirRunsCompiled, notDebugged, notWritten } from '../problems.ts';
import type { Sandbox } from './sandbox.ts';

/** The node's working directory, which is in its code path. */
export const SESSION_FOLDER = '/session';

export interface OpenedModule {
  readonly name: string;
  readonly beam: BeamFile;
  /** Its abstract code, if it is debugged. */
  readonly forms: Term | undefined;
  readonly whyNotDebugged: Problem | undefined;
}

/** The files that have been opened in a run, and the modules among them. */
export class Files extends Versioned {
  private opened: readonly InputFile[] = [];
  private openedModules: readonly OpenedModule[] = [];

  constructor(
    private readonly sandbox: Sandbox,
    private readonly engine: Debugger,
  ) {
    super(sandbox.node.history);
  }

  /** With those that a later file of the same name has replaced, since a replay needs them. */
  versions(): readonly InputFile[] {
    return this.opened;
  }

  current(): InputFile[] {
    return [...new Map(this.opened.map((file) => [file.name, file])).values()];
  }

  modules(): readonly OpenedModule[] {
    return this.openedModules;
  }

  module(name: string): OpenedModule | undefined {
    return this.openedModules.find((module) => module.name === name);
  }

  sourceOf(module: string): InputFile | undefined {
    return this.opened.findLast(({ name }) => name === fileNameOf(module, 'erl'));
  }

  /** Rises whenever the module's .beam or source is opened. */
  revisionOf(module: string): number {
    const names = [fileNameOf(module, 'beam'), fileNameOf(module, 'erl')];
    return this.opened.findLastIndex(({ name }) => names.includes(name));
  }

  /** The `-record` forms of all modules. Of two with one name, the shell knows the later. */
  recordForms(): Term {
    const forms = this.openedModules.flatMap(({ forms }) => (forms === undefined ? [] : listIn(forms)));
    return listOf(forms.filter((form) => attributeName(tupleIn(form)) === 'record'));
  }

  /** Takes a file that `acceptFile` gave. */
  open(file: InputFile): Problem | undefined {
    const module = isBeam(file) ? this.load(file) : undefined;
    if (module !== undefined && 'title' in module) return module;
    const error = this.sandbox.disk.writeFile(`${SESSION_FOLDER}/${file.name}`, file.bytes);
    if (error && module === undefined) return notWritten(file.name, error);
    this.willChange();
    this.opened = [...this.opened, file];
    if (module) this.openedModules = [...this.openedModules.filter(({ name }) => name !== module.name), module];
    return undefined;
  }

  private load({ bytes }: InputFile): OpenedModule | Problem {
    const beam = readBeamFile(bytes);
    const { name } = beam.name;
    const outcome = this.engine.interpret(bytes, `${SESSION_FOLDER}/${fileNameOf(name, 'erl')}`);
    if (outcome.kind === 'interpreted') {
      const info = readDebugInfo(bytes);
      return { name, beam, forms: info.kind === 'abstractCode' ? info.forms : undefined, whyNotDebugged: undefined };
    }
    if (this.module(name)?.forms !== undefined) return notDebugged(name, outcome, 'The version that was open stays.');
    // The node finds it in the code path, but may have loaded an earlier version.
    this.sandbox.node.spawn(atom('c'), atom('l'), [beam.name]);
    const whyNotDebugged = name.startsWith('Elixir.')
      ? this.noteOnElixir(name)
      : notDebugged(name, outcome, 'The module runs, but you cannot stop in it.');
    return { name, beam, forms: undefined, whyNotDebugged };
  }

  private noteOnElixir(module: string): Problem {
    const { disk, node } = this.sandbox;
    const isLacking = isFailure(disk.listDirectory(`${PACKED_OTP_ROOT}/lib/elixir`));
    return isLacking ? elixirNotBuilt(module, node.release.number) : elixirRunsCompiled(module);
  }
}
