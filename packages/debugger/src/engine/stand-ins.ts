// Step Into Anything. A module that is not debugged lends one call a debugged form of itself, and all else runs compiled.
import { Atom, atom, ExternalFun, listOf, type Term } from '@beamscope/term';
import { type Node, type Result, VersionedMap } from '@beamscope/vm';
import { type Callable, ExportEntry } from '@beamscope/vm/extension';
import { isDebugged } from '../compile/routine.ts';
import { DebuggedModule } from '../module.ts';
import type { Program } from '../program.ts';
import type { Expression } from '../syntax/tree.ts';
import type { DebuggedProcess } from './debugged-process.ts';
import type { Engine } from './engine.ts';
import { type Ending, type Errand, startExcursion } from './excursion.ts';
import { levelOf, type SavedFrame, savedFrames, variableIn } from './frames.ts';
import { giveOrder } from './orders.ts';
import { PROCEED, stop } from './stopping.ts';

/** A module's code, and where its source is on the node's disk. */
export interface Loan {
  readonly program: Program;
  readonly sourcePath: string | undefined;
}

export class StandIns {
  private readonly latest: VersionedMap<Atom, DebuggedModule>;

  constructor(private readonly engine: Engine) {
    this.latest = new VersionedMap(engine.group.history);
  }

  find(module: Atom): DebuggedModule | undefined {
    return this.latest.get(module);
  }

  /** What a call of `target` runs instead, if one of the loans is the code that it would reach. */
  callee(node: Node, target: Callable, loans: readonly Loan[]): Callable | undefined {
    const current = node.code.current(target.module);
    const loan = current && loans.find(({ program }) => program.isCodeOf(current.file));
    if (!(target instanceof ExportEntry) || current === undefined || loan === undefined) return undefined;
    let standIn = this.find(current.name);
    if (standIn?.forms !== current.forms) {
      standIn = new DebuggedModule(this.engine, node, loan.program, loan.sourcePath);
      standIn.forms = current.forms;
      current.forms.push(standIn);
      this.latest.set(current.name, standIn);
      this.engine.breakpoints.arm();
    }
    const callee = standIn.exported(target.name, target.arity);
    return callee && isDebugged(callee) ? callee : undefined;
  }
}

/** As Step, but a call into one of these modules is entered too. */
export function stepInto(debugged: DebuggedProcess, loans: readonly Loan[]): void {
  if (debugged.status !== 'break') return;
  const isAtProbe = debugged.isAtProbe;
  giveOrder(debugged, 'step');
  debugged.setLoans(loans);
  const { code } = debugged.process.node;
  const unloaded = loans.map(({ program }) => program.file.name).filter((name) => code.current(name) === undefined);
  if (!isAtProbe || unloaded.length === 0) return;
  // Or the call would reach the module through the error handler, which is compiled.
  const load = code.exportOf(atom('code'), atom('ensure_modules_loaded'), 1);
  const [frame] = savedFrames(debugged.process, 1);
  startExcursion(debugged, levelOf(frame), { finish: finishLoading }, load, [listOf(unloaded)]);
}

const finishLoading = (debugged: DebuggedProcess, _errand: Errand, { kind }: Ending): Result =>
  kind === 'cancelled' ? stop(debugged) : PROCEED;

/** The modules that are not debugged, and that the expression at a frame's probe calls before its next probe. */
export function modulesCalledAt(frame: SavedFrame): Atom[] {
  const { expression, layout } = frame.site;
  const { code, natives } = layout.module.node;
  const known = (part: Expression | undefined): Term | undefined =>
    part?.kind === 'constant' ? part.term : part?.kind === 'variable' ? variableIn(frame, part.name) : undefined;
  const found = new Set<Term | undefined>();
  for (const call of callsIn(expression)) {
    if (call.kind === 'funCall') found.add(known(call.fun));
    if (call.kind !== 'remoteCall') continue;
    const [module, name] = [known(call.module), known(call.name)];
    if (module === atom('erlang') && name === atom('apply')) found.add(known(call.operands[0]));
    else if (!(module instanceof Atom && name instanceof Atom && natives.find(module, name, call.operands.length)))
      found.add(module);
  }
  const modules = [...found].map((term) => (term instanceof ExternalFun ? term.module : term));
  return [...new Set(modules)]
    .filter((module) => module instanceof Atom)
    .filter((module) => !(code.current(module) instanceof DebuggedModule || code.current(module)?.isPreloaded));
}

/** The parts of an expression that hold terms or abstract code, or whose expressions have probes of their own. */
const NOT_SEARCHED = new Set(['term', 'form', 'at', 'body', 'clauses', 'handlers', 'otherwise', 'pattern']);

function callsIn(node: unknown): Expression[] {
  if (typeof node !== 'object' || node === null || node instanceof Atom) return [];
  if (Array.isArray(node) || node instanceof Map) return [...node.values()].flatMap(callsIn);
  const inside = Object.entries(node).flatMap(([key, part]) => (NOT_SEARCHED.has(key) ? [] : callsIn(part)));
  const { kind } = node as Expression;
  return kind === 'remoteCall' || kind === 'funCall' ? [...inside, node as Expression] : inside;
}
