import type { Atom } from '@beamscope/term';
import type { Compiled, FunctionName } from '../code/callable.ts';
import type { ExportEntry } from '../code/export-entry.ts';
import type { LoadedModule } from '../code/loaded-module.ts';
import type { Routine } from '../code/routine.ts';
import type { Node } from '../node.ts';
import { Cell, VersionedMap } from '../state/containers.ts';
import { savingCalls, tracedCode, tracedRoutine } from './calls.ts';
import { Meter } from './meters.ts';
import type { CallObserver } from './observer.ts';
import { METER_KINDS, type MeterKind, type Patterns, type Session } from './session.ts';

export type Settings = Patterns & { readonly [Kind in MeterKind]?: Meter };

/** How one session traces one function. ERTS calls this a breakpoint, though nothing stops at it. */
export type Breakpoint = Settings & { readonly session: Session };

type LocalName = Omit<FunctionName, 'module'>;
type Table = VersionedMap<string, readonly Breakpoint[]>;

const keyOf = ({ name, arity }: LocalName): string => `${name.name}/${arity}`;

export const isEmpty = (settings: Settings): boolean =>
  !(settings.global || settings.local || settings.meta) && METER_KINDS.every((kind) => !settings[kind]);

/**
 * The traced functions of a node. Only the current version of a module has any. A call finds them
 * when it is linked, so a change unlinks what it concerns, and other calls never come here.
 */
export class Breakpoints {
  private readonly byModule: VersionedMap<Atom, { readonly version: LoadedModule; readonly table: Table }>;
  /** How many processes have the flag `save_calls`. While any has, every remote call passes through us. */
  private readonly callSavers: Cell<number>;
  // What was traced in some past or future, which a restore must unlink.
  private readonly everTraced = new Map<LoadedModule, Set<string>>();

  constructor(private readonly node: Node) {
    this.byModule = new VersionedMap(node.history);
    this.callSavers = new Cell(node.history, 0);
  }

  get observer(): CallObserver | undefined {
    return this.node.group.callObserver;
  }

  unlinkAfterRestore(): void {
    for (const [version, keys] of this.everTraced) this.unlink(version, keys);
    this.unlinkObserved(this.observer);
  }

  of(version: LoadedModule | undefined, name: LocalName): readonly Breakpoint[] {
    return (version && this.tableOf(version)?.get(keyOf(name))) ?? [];
  }

  /** Gives each of these functions the settings that `change` makes of its present ones. */
  update(session: Session, version: LoadedModule, names: readonly LocalName[], change: (old: Settings) => Settings) {
    this.updateKeys(session, version, names.map(keyOf), change);
  }

  clearSession(session: Session): void {
    for (const { version, table } of this.byModule.values())
      this.updateKeys(session, version, table.keys(), () => ({}));
  }

  countCallSavers(change: number): void {
    if (change === 0) return;
    this.callSavers.value += change;
    for (const { name } of this.node.code.all()) this.node.code.unlinkExports(name);
  }

  /** Whether calls of the module's functions may need a wrapper. Only translated code can have one. */
  mayIntercept(module: Atom): boolean {
    return (
      this.byModule.get(module) !== undefined ||
      this.callSavers.value > 0 ||
      this.observer?.modules.has(module) === true
    );
  }

  /** The code for local calls of a function, if it is traced. With a `freeCount`, for calls through its fun. */
  interceptRoutine(routine: Routine, freeCount: number): Compiled | undefined {
    if (this.byModule.size === 0 && this.observer === undefined) return undefined;
    const breakpoints = this.of(routine.version, routine.tracedAs).filter(({ global }) => global === undefined);
    const isIntercepted = breakpoints.length > 0 || this.observer?.observes(routine.tracedAs);
    return isIntercepted ? tracedRoutine(routine, breakpoints, freeCount) : undefined;
  }

  /** The code for calls of a native from its own module. */
  interceptNative(version: LoadedModule, name: FunctionName, code: Compiled): Compiled {
    const breakpoints = this.of(version, name).filter(({ global }) => global === undefined);
    return breakpoints.length > 0 || this.observer?.observes(name) ? tracedCode(name, breakpoints, code, true) : code;
  }

  /** The code for remote calls of a function, given the code that it has for local ones. */
  interceptExport(entry: ExportEntry, code: Compiled): Compiled {
    let intercepted = code;
    if ((this.byModule.size > 0 || this.observer !== undefined) && entry !== this.node.code.sendOperator) {
      // All nodes share the code of a native, so this is the place for its local patterns too.
      const isNative = entry.target?.version === undefined;
      const all = this.of(this.node.code.current(entry.module), entry);
      const breakpoints = all.filter(({ global }) => isNative || global !== undefined);
      if (breakpoints.length > 0 || (isNative && this.observer?.observes(entry)))
        intercepted = tracedCode(entry, breakpoints, code, isNative);
    }
    return this.callSavers.value > 0 ? savingCalls(entry, intercepted) : intercepted;
  }

  unlinkObserved(observer: CallObserver | undefined): void {
    const { code } = this.node;
    for (const module of observer?.modules ?? []) {
      for (const version of [code.current(module), code.old(module)])
        version?.unlinkRoutines((routine) => observer?.observes(routine.tracedAs) === true);
      code.unlinkExports(module);
    }
  }

  private tableOf(version: LoadedModule): Table | undefined {
    const found = this.byModule.get(version.name);
    return found?.version === version ? found.table : undefined;
  }

  private updateKeys(session: Session, version: LoadedModule, keys: string[], change: (old: Settings) => Settings) {
    const table: Table = this.tableOf(version) ?? new VersionedMap(this.node.history);
    const changed = new Set<string>();
    for (const key of keys) {
      const all = table.get(key) ?? [];
      const at = all.findIndex((breakpoint) => breakpoint.session === session);
      const old: Settings = all[at] ?? {};
      const settings = change(old);
      if (settings === old || (at < 0 && isEmpty(settings))) continue;
      const replacement = isEmpty(settings) ? [] : [{ ...settings, session }];
      const rest = all.toSpliced(Math.max(at, 0), at < 0 ? 0 : 1, ...replacement);
      if (rest.length > 0) table.set(key, rest);
      else table.delete(key);
      changed.add(key);
    }
    if (changed.size === 0) return;
    if (table.size > 0) this.byModule.set(version.name, { version, table });
    else this.byModule.delete(version.name);
    const ever = this.everTraced.get(version) ?? new Set();
    for (const key of changed) ever.add(key);
    this.everTraced.set(version, ever);
    this.unlink(version, changed);
  }

  private unlink(version: LoadedModule, keys: ReadonlySet<string>): void {
    version.unlinkRoutines((routine) => keys.has(keyOf(routine.tracedAs)));
    version.unlinkNatives();
    this.node.code.unlinkExports(version.name);
  }

  /** Ends the tracing of a module whose current version is being replaced or deleted. */
  forget(module: Atom): void {
    const found = this.byModule.get(module);
    if (found === undefined) return;
    this.byModule.delete(module);
    this.unlink(found.version, new Set(found.table.keys()));
  }

  applyLoadSettings(version: LoadedModule): void {
    const { history, code, tracing } = this.node;
    if (code.current(version.name) !== version) return;
    this.forget(version.name);
    for (const session of tracing.sessions) {
      const { global, local, meta } = session.onLoad;
      const metered = METER_KINDS.filter((kind) => session.onLoad[kind]);
      if (!(global || local || meta) && metered.length === 0) continue;
      this.update(session, version, global ? version.file.exports : version.file.functions, () => ({
        global,
        local,
        meta,
        ...Object.fromEntries(metered.map((kind) => [kind, new Meter(history, kind)])),
      }));
    }
  }
}
