import type { BeamFile } from '@beamscope/beam';
import type { Debugger, Program } from '@beamscope/debugger';
import { type Atom, atom, charlistOf, listOf, type Term, type Tuple } from '@beamscope/term';
import { type Node, Versioned, type VirtualDisk } from '@beamscope/vm';
import type { DebugChoice, InputFile, Outcome, Problem } from '../api.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { FileSet } from '../files/file-set.ts';
import { folderOf } from '../files/paths.ts';
import { notWritten } from '../files/problems.ts';
import { configure } from '../files/sys-config.ts';
import type { Sandbox } from './sandbox.ts';

/** The node's working directory, which is in its code path. */
export const SESSION_FOLDER = '/session';

export const pathOnDisk = (name: string): string => (name === '' ? SESSION_FOLDER : `${SESSION_FOLDER}/${name}`);

/** A module's code, ready to be debugged. */
export interface Debuggee {
  readonly program: Program;
  /** On the node's disk. */
  readonly sourcePath: string | undefined;
}

export interface OpenedModule {
  readonly name: string;
  readonly path: string;
  readonly beam: BeamFile;
  readonly isDependency: boolean;
  /** The source that the session had when this version came. */
  readonly source: InputFile | undefined;
  /** Set if it is to be debugged from the start. */
  readonly debuggee: Debuggee | undefined;
  /** Set if it cannot be. */
  readonly whyNotDebugged: Problem | undefined;
  /** Its `-record` forms. */
  readonly records: readonly Tuple[];
}

/** Files that `acceptFile` gave, with all that has been worked out for their modules. */
export interface Opening {
  readonly files: readonly InputFile[];
  readonly modules: readonly OpenedModule[];
  readonly startsElixir: boolean;
  /** What a `sys.config` among them says. */
  readonly configuration: Outcome<Term> | undefined;
}

/** The files that have been opened in a run, the modules among them, and which modules are debugged. */
export class Files extends Versioned {
  set = new FileSet();
  /** Why some of the files that were last opened have no effect. A program can put anything in their way on the disk. */
  problems: readonly Problem[] = [];
  private opened: readonly InputFile[] = [];
  private openedModules: ReadonlyMap<string, OpenedModule> = new Map();
  /** The modules that the latest version of each has replaced, since a process may still run their code. */
  private oldModules: ReadonlyMap<string, OpenedModule> = new Map();
  /** Of two with one name, the later. */
  private records: ReadonlyMap<Term, Tuple> = new Map();
  private configuration: Term | undefined = undefined;
  private hasElixir = false;
  private choices: ReadonlyMap<string, boolean> = new Map();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly cluster: Cluster,
    private readonly engine: Debugger,
  ) {
    super(sandbox.group.history);
  }

  /** For looking: a program may have changed what is there. */
  get disk(): Pick<VirtualDisk, 'readFile' | 'listDirectory'> {
    return this.sandbox.disk;
  }

  /** With those that a later file of the same name has replaced, since a replay needs them. */
  versions(): readonly InputFile[] {
    return this.opened;
  }

  current(): InputFile[] {
    return this.set.all();
  }

  modules(): OpenedModule[] {
    return [...this.openedModules.values()];
  }

  module(name: string): OpenedModule | undefined {
    return this.openedModules.get(name);
  }

  oldModule(name: string): OpenedModule | undefined {
    return this.oldModules.get(name);
  }

  debugChoices(): DebugChoice[] {
    return [...this.choices].map(([module, debugged]) => ({ module, debugged }));
  }

  choiceFor(module: string): boolean | undefined {
    return this.choices.get(module);
  }

  recordForms(): Term {
    return listOf([...this.records.values()]);
  }

  open({ files, modules, startsElixir, configuration }: Opening): void {
    const { disk } = this.sandbox;
    const unwritten = files.flatMap(({ name, bytes }) => {
      const error = disk.writeFile(pathOnDisk(name), bytes);
      // A module that is debugged does not need its file.
      return error && !modules.some(({ path, debuggee }) => path === name && debuggee) ? [notWritten(name, error)] : [];
    });
    const known = new Set(this.codePath());
    const added = codePathOf(modules).filter((path) => !known.has(path));
    for (const node of this.cluster.booted) {
      addPaths(node, added);
      if (configuration?.kind === 'done') configure(node, configuration.value);
      if (startsElixir) startElixir(node);
    }
    for (const module of modules) this.load(module);

    const byName = (each: readonly OpenedModule[]) => each.map((module) => [module.name, module] as const);
    const records = modules.flatMap((module) => module.records).map((form) => [(form[3] as Tuple)[0], form] as const);
    this.willChange();
    this.opened = [...this.opened, ...files];
    this.set = this.set.with(files);
    this.oldModules = new Map([...this.oldModules, ...byName(modules.flatMap(({ name }) => this.module(name) ?? []))]);
    this.openedModules = new Map([...this.openedModules, ...byName(modules)]);
    this.records = new Map([...this.records, ...records]);
    this.problems = configuration?.kind === 'refused' ? [...unwritten, configuration.problem] : unwritten;
    if (configuration?.kind === 'done') this.configuration = configuration.value;
    this.hasElixir ||= startsElixir;
  }

  codePath(): string[] {
    return codePathOf(this.modules());
  }

  /** Does for a node that has just booted what `open` has done for the others. */
  equip(node: Node): void {
    addPaths(node, this.codePath().slice(1));
    if (this.configuration !== undefined) configure(node, this.configuration);
    if (this.hasElixir) startElixir(node);
  }

  debug({ program, sourcePath }: Debuggee): void {
    this.engine.debug(program, sourcePath);
    this.choose(program.file.name, true);
  }

  stopDebugging(module: Atom): void {
    this.engine.stopInterpreting(module);
    this.choose(module, false);
  }

  private choose({ name }: Atom, isDebugged: boolean): void {
    const choices = new Map(this.choices);
    if (isDebugged || this.module(name)?.isDependency === false) choices.set(name, isDebugged);
    else choices.delete(name);
    this.willChange();
    this.choices = choices;
  }

  private load({ beam, debuggee, whyNotDebugged }: OpenedModule): void {
    if (debuggee) this.engine.load(debuggee.program, debuggee.sourcePath);
    // The node finds it in the code path, but may have loaded an earlier version.
    else
      for (const node of this.cluster.booted)
        if (whyNotDebugged || node.code.current(beam.name)) node.spawn(atom('c'), atom('l'), [beam.name]);
  }
}

const codePathOf = (modules: readonly OpenedModule[]): string[] =>
  [...new Set(['', ...modules.map(({ path }) => folderOf(path))])].map(pathOnDisk);

function addPaths(node: Node, paths: readonly string[]): void {
  if (paths.length > 0) node.spawn(atom('code'), atom('add_pathsa'), [listOf(paths.map(charlistOf))]);
}

function startElixir(node: Node): void {
  node.spawn(atom('application'), atom('ensure_all_started'), [atom('elixir')]);
}
