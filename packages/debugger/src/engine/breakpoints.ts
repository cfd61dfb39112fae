import { atom, FALSE, type Term, TRUE } from '@beamscope/term';
import { Cell } from '@beamscope/vm';
import type { Compiled } from '@beamscope/vm/extension';
import type { DebugSite } from '../compile/sites.ts';
import { compileFilter, Snippet } from '../compile/snippets.ts';
import { DebuggedModule } from '../module.ts';
import { MalformedForm } from '../syntax/forms.ts';
import { isGuardExpression } from '../syntax/tree.ts';
import type { Engine } from './engine.ts';

export type Condition =
  /** Called with the bindings, as in OTP's Debugger. */
  | { readonly kind: 'function'; readonly module: string; readonly name: string }
  /** `expressions` is what `erl_parse:parse_exprs/1` made of the text. */
  | { readonly kind: 'expression'; readonly text: string; readonly expressions: Term };

export interface Breakpoint {
  readonly module: string;
  readonly line: number;
  readonly active: boolean;
  /** What becomes of it when it stops a process. */
  readonly action: 'enable' | 'disable' | 'delete';
  readonly condition: Condition | undefined;
  /** Why its condition last gave no answer, in words. */
  readonly failure?: string;
}

/** A condition as it runs at one probe, or why it cannot run there. */
type CompiledCondition =
  { readonly snippet: Snippet; readonly filter: Compiled | undefined } | { readonly problem: string };

const ALWAYS: Compiled = () => TRUE;
const NEVER: Compiled = () => FALSE;
const UNDECIDED = (() => undefined) as unknown as Compiled;

const byPlace = (left: Breakpoint, right: Breakpoint): number =>
  left.module === right.module ? left.line - right.line : left.module < right.module ? -1 : 1;

/** The breakpoints of a node. One may name a module that is not debugged yet, or a line that is never reached. */
export class Breakpoints {
  private readonly list: Cell<readonly Breakpoint[]>;
  // Caches, which follow the list and the loaded code.
  private armed: DebugSite[] = [];
  private readonly conditions = new WeakMap<Condition, Map<DebugSite, CompiledCondition>>();

  constructor(private readonly engine: Engine) {
    this.list = new Cell<readonly Breakpoint[]>(engine.node.history, []);
    engine.node.history.onRestore(() => this.arm());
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

  noteFailure(breakpoint: Breakpoint, failure: string): void {
    if (breakpoint.failure !== failure && this.all().includes(breakpoint)) this.set({ ...breakpoint, failure });
  }

  /** Why the expressions cannot be a condition on that line, if the module is debugged and they cannot. */
  check(module: string, line: number, expressions: Term): string | undefined {
    const version = this.engine.node.code.current(atom(module));
    const sites = version instanceof DebuggedModule ? version.probesAt(line) : [];
    const compiled = sites.map((site) => this.compile({ kind: 'expression', text: '', expressions }, site));
    return compiled.every((each) => 'problem' in each) ? compiled.at(-1)?.problem : undefined;
  }

  compile(condition: Condition & { kind: 'expression' }, site: DebugSite): CompiledCondition {
    const bySite = this.conditions.get(condition) ?? new Map<DebugSite, CompiledCondition>();
    const compiled = bySite.get(site) ?? compileCondition(condition.expressions, site);
    this.conditions.set(condition, bySite.set(site, compiled));
    return compiled;
  }

  /** Gives each probe with an active breakpoint its filter. Must follow any change of the list or of the code. */
  arm(): void {
    for (const site of this.armed) site.filter = undefined;
    this.armed = [];
    const { code } = this.engine.node;
    for (const { module, line, condition } of this.all().filter(({ active }) => active)) {
      for (const version of [code.current(atom(module)), code.old(atom(module)), code.awaitingOnLoad(atom(module))]) {
        if (version instanceof DebuggedModule) this.armLine(version.probesAt(line), condition);
      }
    }
  }

  private armLine(sites: readonly DebugSite[], condition: Condition | undefined): void {
    const compiled = condition?.kind === 'expression' ? sites.map((site) => this.compile(condition, site)) : [];
    // A variable may be bound at the second expression of a line and not at the first.
    const runsSomewhere = compiled.some((each) => 'snippet' in each);
    for (const [index, site] of sites.entries()) {
      const here = compiled.at(index);
      if (here === undefined) site.filter = condition === undefined ? ALWAYS : UNDECIDED;
      else site.filter = 'snippet' in here ? (here.filter ?? UNDECIDED) : runsSomewhere ? NEVER : UNDECIDED;
      this.armed.push(site);
    }
  }

  private replace(list: readonly Breakpoint[]): void {
    this.list.value = list;
    this.arm();
  }
}

function compileCondition(expressions: Term, { layout: { module }, bound }: DebugSite): CompiledCondition {
  try {
    const body = module.lowerTyped(expressions);
    // In a block, `X = 1` is a match and does not give X a new value.
    const snippet = new Snippet(module, [{ kind: 'block', body, at: { file: 'typed', line: 1 } }], bound);
    return {
      snippet,
      filter:
        body.length === 1 && isGuardExpression(body[0]) ? compileFilter(snippet, module, body[0], bound) : undefined,
    };
  } catch (error) {
    if (error instanceof MalformedForm) return { problem: error.message };
    throw error;
  }
}
