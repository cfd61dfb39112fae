import type { BeamFile } from '@beamscope/beam';
import { type Atom, atom, type FunDefinition } from '@beamscope/term';
import type { Node } from '../node.ts';
import { VersionedMap } from '../state/containers.ts';
import type { Callable, FunctionName } from './callable.ts';
import { ExportEntry } from './export-entry.ts';
import { Lambda } from './lambda.ts';
import { LoadedModule } from './loaded-module.ts';

interface Versions {
  readonly current?: LoadedModule;
  readonly old?: LoadedModule;
  /** A version whose `on_load` function has not succeeded yet. */
  readonly awaitingOnLoad?: LoadedModule;
}

/** The loaded modules of a node, and the entries through which calls reach them. */
export class CodeTable {
  private readonly modules: VersionedMap<Atom, Versions>;
  /** A cache: by module, name and arity. */
  private readonly exports = new Map<Atom, Map<Atom, ExportEntry[]>>();
  /** The versions that were purged in some past or future, whose funs a restore must unlink. */
  private readonly everPurged = new Set<LoadedModule>();
  /** What the operator `!` calls. It is kept apart from `erlang:send/2`, since trace patterns do not see it. */
  readonly sendOperator = new ExportEntry(this, atom('erlang'), atom('send'), 2);

  /** What a file that Erlang code loads becomes. A debugger replaces this. */
  makeVersion = (file: BeamFile): LoadedModule => new LoadedModule(this.node, file);

  constructor(readonly node: Node) {
    this.modules = new VersionedMap(node.history);
  }

  unlinkAfterRestore(): void {
    for (const module of this.exports.keys()) this.unlinkExports(module);
    for (const version of this.everPurged) version.unlinkLambdas();
  }

  current(module: Atom): LoadedModule | undefined {
    return this.modules.get(module)?.current;
  }

  old(module: Atom): LoadedModule | undefined {
    return this.modules.get(module)?.old;
  }

  awaitingOnLoad(module: Atom): LoadedModule | undefined {
    return this.modules.get(module)?.awaitingOnLoad;
  }

  /** The current versions, in the order in which the modules were first loaded. */
  all(): LoadedModule[] {
    return this.modules.values().flatMap(({ current }) => current ?? []);
  }

  holds(version: LoadedModule): boolean {
    const { current, old, awaitingOnLoad } = this.modules.get(version.name) ?? {};
    return [current, old, awaitingOnLoad].some((held) => held?.forms === version.forms);
  }

  /** Makes a version current, and the current one old. An older one than that is purged. */
  install(version: LoadedModule): void {
    const { current, old } = this.modules.get(version.name) ?? {};
    if (current !== undefined) this.purge(version.name);
    this.update(version.name, { current: version, old: current ?? old, awaitingOnLoad: undefined });
    this.announce(version);
  }

  /** Puts another form of the current version in its place. Nothing becomes old, and the funs of both stay good. */
  substitute(form: LoadedModule): void {
    form.forms = this.current(form.name)?.forms ?? [];
    form.forms.push(form);
    this.update(form.name, { current: form });
    this.announce(form);
  }

  setAwaitingOnLoad(module: Atom, version: LoadedModule | undefined): void {
    this.update(module, { awaitingOnLoad: version });
    if (version !== undefined) this.announce(version);
  }

  /** Makes the current version old. */
  retire(module: Atom): void {
    this.update(module, { current: undefined, old: this.current(module) });
  }

  /** Drops the old version. */
  purge(module: Atom): void {
    const old = this.old(module);
    if (old === undefined) return;
    this.update(module, { old: undefined });
    for (const form of old.forms) {
      this.everPurged.add(form);
      form.unlinkLambdas();
    }
  }

  exportOf(module: Atom, name: Atom, arity: number): ExportEntry {
    return this.exports.get(module)?.get(name)?.[arity] ?? this.addExport(module, name, arity);
  }

  /** A BIF can be called before its module is loaded. */
  resolve({ module, name, arity }: FunctionName): Callable | undefined {
    return this.node.natives.bif(module, name, arity) ?? this.current(module)?.exported(name, arity);
  }

  /** Whether ERTS would have an export entry: the function exists, or some loaded module calls it. */
  isExportKnown(module: Atom, name: Atom, arity: number): boolean {
    const isSame = (other: FunctionName): boolean =>
      other.module === module && other.name === name && other.arity === arity;
    return (
      this.resolve({ module, name, arity }) !== undefined || this.all().some(({ file }) => file.imports.some(isSame))
    );
  }

  /** The definition for a fun that was decoded: the loaded one if the code is the same, or else one without code. */
  lambdaLike(described: FunDefinition, freeCount: number): Lambda {
    for (const version of [this.current(described.module), this.old(described.module)]) {
      if (version === undefined || version.file.md5.some((byte, at) => byte !== described.uniq[at])) continue;
      const lambda = version.findLambda(described.index, freeCount);
      if (lambda?.arity === described.arity) return lambda;
    }
    return new Lambda(undefined, described, freeCount);
  }

  unlinkExports(module: Atom): void {
    if (module === this.sendOperator.module) this.sendOperator.unlink();
    for (const arities of this.exports.get(module)?.values() ?? []) {
      for (const entry of Object.values(arities)) entry.unlink();
    }
  }

  private addExport(module: Atom, name: Atom, arity: number): ExportEntry {
    const names = this.exports.get(module) ?? new Map<Atom, ExportEntry[]>();
    const arities = names.get(name) ?? [];
    arities[arity] = new ExportEntry(this, module, name, arity);
    this.exports.set(module, names.set(name, arities));
    return arities[arity];
  }

  private announce(version: LoadedModule): void {
    this.node.atoms.addModule(version.file);
    this.node.tracing.breakpoints.applyLoadSettings(version);
    for (const listener of this.node.hooks.load) listener(version);
  }

  private update(module: Atom, change: Versions): void {
    this.modules.set(module, { ...this.modules.get(module), ...change });
    this.unlinkExports(module);
  }
}
