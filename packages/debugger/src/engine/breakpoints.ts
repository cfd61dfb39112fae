import { atom, type Term } from '@beamscope/term';
import { Cell, VersionedMap } from '@beamscope/vm';
import type { DebugSite } from '../compile/sites.ts';
import { DebuggedModule } from '../module.ts';
import { codeOf, filterOf, UNDECIDED } from './breakpoint-code.ts';
import type { Breakpoint } from './breakpoint-parts.ts';
import type { DebuggedProcess } from './debugged-process.ts';
import type { Engine } from './engine.ts';

export type { Breakpoint, Condition } from './breakpoint-parts.ts';

export type Line = Pick<Breakpoint, 'module' | 'line'>;

const byPlace = (left: Line, right: Line): number =>
  left.module === right.module ? left.line - right.line : left.module < right.module ? -1 : 1;

const keyOf = ({ module, line }: Line): string => `${line} ${module}`;

/** All that decides which hits there are. A change of it starts the count again. */
const meaningOf = ({ condition, hitRule, only }: Breakpoint): string =>
  JSON.stringify([condition && { ...condition, expressions: 0 }, hitRule, only?.name]);

/** The breakpoints, which hold on every node of the group. One may name a module that is not debugged yet, or a line that is never reached. */
export class Breakpoints {
  private readonly list: Cell<readonly Breakpoint[]>;
  private readonly hits: VersionedMap<string, number>;
  /** Where Run to Cursor has sent each process. */
  private readonly goals: VersionedMap<DebuggedProcess, Line>;
  /** A cache, which follows the list, the goals and the loaded code. */
  private armed: DebugSite[] = [];

  constructor(private readonly engine: Engine) {
    const { history } = engine.group;
    this.list = new Cell<readonly Breakpoint[]>(history, []);
    this.hits = new VersionedMap(history);
    this.goals = new VersionedMap(history);
    history.onRestore(() => this.arm());
  }

  /** By module and line. */
  all(): readonly Breakpoint[] {
    return this.list.value;
  }

  find(module: string, line: number): Breakpoint | undefined {
    return this.all().find((other) => other.module === module && other.line === line);
  }

  /** Adds it, or replaces the one on its line. */
  set(breakpoint: Breakpoint): void {
    const old = this.find(breakpoint.module, breakpoint.line);
    if (old === undefined || meaningOf(old) !== meaningOf(breakpoint)) this.hits.delete(keyOf(breakpoint));
    this.replace([...this.all().filter((other) => other !== old), breakpoint].sort(byPlace));
    this.engine.emit({ kind: 'breakpoint', change: old === undefined ? 'added' : 'changed', breakpoint });
  }

  delete(module: string, line: number): void {
    const breakpoint = this.find(module, line);
    if (breakpoint === undefined) return;
    this.replace(this.all().filter((other) => other !== breakpoint));
    this.engine.emit({ kind: 'breakpoint', change: 'deleted', breakpoint });
  }

  /** Deletes those of one module, or all. */
  clear(module?: string): void {
    this.replace(module === undefined ? [] : this.all().filter((other) => other.module !== module));
    this.engine.emit({ kind: 'breakpointsCleared', module });
  }

  /** How often it has been reached by the right process while its condition held. */
  hitsOf(breakpoint: Line): number {
    return this.hits.get(keyOf(breakpoint)) ?? 0;
  }

  countHit(breakpoint: Line): number {
    const count = this.hitsOf(breakpoint) + 1;
    this.hits.set(keyOf(breakpoint), count);
    return count;
  }

  noteFailure(breakpoint: Breakpoint, failure: string): void {
    // A reason may differ at every hit, so the first one stays.
    if (breakpoint.failure === undefined && this.all().includes(breakpoint)) this.set({ ...breakpoint, failure });
  }

  setGoal(debugged: DebuggedProcess, goal: Line | undefined): void {
    if (goal !== undefined) this.goals.set(debugged, goal);
    else if (!this.goals.delete(debugged)) return;
    this.arm();
  }

  isGoal(debugged: DebuggedProcess, { filter, layout, at }: DebugSite): boolean {
    const goal = filter && this.goals.get(debugged);
    return goal?.line === layout.module.breakLineOf(at) && goal.module === layout.module.name.name;
  }

  /** Why the expressions cannot be evaluated on that line, if the module is debugged and they cannot. */
  check(module: string, line: number, expressions: Term): string | undefined {
    const versions = this.engine.group.nodes.map(({ code }) => code.current(atom(module)));
    const sites = versions.find((version) => version instanceof DebuggedModule)?.probesAt(line) ?? [];
    const compiled = sites.map((site) => codeOf({ text: '', expressions }, site));
    return compiled.every((each) => 'problem' in each) ? compiled.at(-1)?.problem : undefined;
  }

  /** Gives each probe with an active breakpoint its filter. Must follow any change of the list or of the code. */
  arm(): void {
    for (const site of this.armed) site.filter = undefined;
    this.armed = [];
    for (const breakpoint of this.all().filter(({ active }) => active))
      for (const site of this.armLine(breakpoint)) site.filter = filterOf(breakpoint, site);
    for (const goal of this.goals.values()) for (const site of this.armLine(goal)) site.filter = UNDECIDED;
  }

  private armLine({ module, line }: Line): DebugSite[] {
    const name = atom(module);
    const { group, standIns } = this.engine;
    const loaded = group.nodes.flatMap(({ code }) => [code.current(name), code.old(name), code.awaitingOnLoad(name)]);
    const sites = [...loaded, standIns.find(name)].flatMap((version) =>
      version instanceof DebuggedModule ? version.probesAt(line) : [],
    );
    this.armed.push(...sites);
    return sites;
  }

  private replace(list: readonly Breakpoint[]): void {
    this.list.value = list;
    this.arm();
  }
}
