import type { DebuggedModule, EvaluationOutcome, Frame, Returned, StackRow } from '@beamscope/debugger';
import { Atom, atom, exactEqual, formatAtom, type Pid, type Term } from '@beamscope/term';
import type {
  BindingView,
  FrameView,
  ListPage,
  PidText,
  ProcessDetail,
  ResultView,
  SessionOptions,
  StackRowView,
} from '../api.ts';
import { qualifiedName } from '../elixir/syntax.ts';
import type { Run } from '../run/run.ts';
import { isEvaluating } from '../run/stops.ts';
import { notationAround } from '../terms/notation.ts';
import { type Notation, previewOf, previewOfCall, textOfPreview } from '../terms/preview.ts';
import { TermStore } from '../terms/term-store.ts';
import { causeView } from './cause.ts';
import { traceText } from './trace.ts';

/** More than a window shows, so that a step needs no second request. */
const FIRST_ROWS = 40;
const CALL_ROOM = 70;
const REASON_ROOM = 300;
const NO_ROWS: ListPage<StackRowView> = { rows: [], total: 0 };

/** Looks inside the processes of a run. It changes nothing in them. */
export class Inspector {
  readonly terms = new TermStore();
  /** Views are made again only when what they show has changed, so their handles last as long as they can. */
  private readonly made = new Map<string, { readonly from: readonly unknown[]; readonly views: unknown }>();

  constructor(private readonly run: Run) {}

  inspect(
    text: PidText,
    level: number | undefined,
    { strings }: SessionOptions,
    unfolded = false,
  ): ProcessDetail | undefined {
    const { engine, cluster, stops, reports } = this.run;
    const pid = this.run.pidOf(text);
    const [process, debugged] = pid ? [cluster.processOf(pid), engine.process(pid)] : [];
    if (pid === undefined || (process === undefined && debugged === undefined)) return undefined;
    const record = stops.recordOf(pid);
    const locate = (at?: number) => (this.standsStill(pid) ? engine.inspection.frame(pid, at, unfolded) : undefined);
    const { frame, ...position } = locate(level) ?? locate() ?? { frame: undefined, row: 0, calleeLevel: undefined };
    const home = frame?.version ?? (debugged && engine.module(debugged.initialCall.module));
    const notation = this.notation(home, strings);
    const { receivedCount, length: messageCount = 0 } = process?.mailbox ?? {};
    const trace = engine.controls.settings.trace ? reports.traceOf(pid) : [];
    const part = <Views>(name: string, from: readonly unknown[], make: (owner: string) => Views) =>
      this.cached(`${text} ${name}`, [strings, ...from], make);
    return {
      stack: this.stackRows(text, 0, FIRST_ROWS, unfolded, strings),
      frame: frame && this.frameView(frame, strings),
      position,
      bindings: part(
        'bindings',
        [record.stop, record.framesBefore, frame?.level, ...(frame?.bindings.flat() ?? [])],
        (owner) => (frame ? this.bindingViews(owner, pid, frame, position.calleeLevel === undefined, notation) : []),
      ),
      returns: part('returns', [debugged?.returns], (owner) =>
        (debugged?.returns ?? []).map((each) => this.terms.view(owner, notation, calleeOf(each), each.value)),
      ),
      cause: part(
        'cause',
        [debugged?.place, debugged?.ending],
        (owner) =>
          debugged &&
          causeView(this.run, debugged, notation, (label, term) => this.terms.view(owner, notation, label, term)),
      ),
      mailbox: part('mailbox', [receivedCount, messageCount, process?.mailbox.peek()], (owner) =>
        this.terms.viewAll(owner, notation, process?.mailbox.messages() ?? []),
      ),
      messageCount,
      evaluations: part('evaluations', [record.evaluations], (owner) =>
        record.evaluations.map(({ id, text, module, outcome }) => ({
          id,
          text,
          result: outcome
            ? this.resultView(owner, '', outcome, this.notation(engine.module(atom(module ?? '')), strings))
            : ({ kind: 'pending' } as const),
        })),
      ),
      trace: part('trace', [trace.at(-1)], () =>
        trace.map(({ id, details }) => ({ id, text: traceText(details, notation) })),
      ),
    };
  }

  stackRows(text: PidText, from: number, count: number, unfolded: boolean, strings: boolean): ListPage<StackRowView> {
    const pid = this.run.pidOf(text);
    if (pid === undefined || !this.standsStill(pid)) return NO_ROWS;
    const { rows, total } = this.run.engine.inspection.stack(pid, { from, count, unfolded });
    return { rows: rows.map((row) => this.rowView(row, strings)), total };
  }

  /** The outcomes of watches in a frame, each under its text. They replace those that `owner` had. */
  watchViews(
    owner: string,
    frame: Frame | undefined,
    outcomes: readonly (readonly [string, EvaluationOutcome])[],
    strings: boolean,
  ): ResultView[] {
    this.terms.release(owner);
    const notation = this.notation(frame?.version, strings);
    return outcomes.map(([text, outcome]) => this.resultView(owner, text, outcome, notation));
  }

  private standsStill(pid: Pid): boolean {
    return this.run.engine.process(pid)?.status !== 'running' || isEvaluating(this.run.stops.recordOf(pid));
  }

  private cached<Views>(owner: string, from: readonly unknown[], make: (owner: string) => Views): Views {
    const before = this.made.get(owner);
    if (before?.from.length === from.length && before.from.every((part, at) => part === from[at]))
      return before.views as Views;
    this.terms.release(owner);
    const views = make(owner);
    this.made.set(owner, { from, views });
    return views;
  }

  private notation(module: DebuggedModule | undefined, strings: boolean): Notation {
    return notationAround(this.run.engine, module, strings);
  }

  private rowView(row: StackRow, strings: boolean): StackRowView {
    if (row.kind === 'debugged') return this.frameView(row.frame, strings);
    if (row.kind === 'folded') return { ...row, modules: row.modules.map(({ name }) => name) };
    const { module, name, arity } = row.callee;
    const call = `${qualifiedName(module, name)}/${arity}`;
    return { kind: 'compiled', module: module.name, call, line: row.location?.line };
  }

  private frameView({ level, module, version, name, callArguments, file, line }: Frame, strings: boolean): FrameView {
    const call = previewOfCall(module, name, callArguments, this.notation(version, strings), CALL_ROOM);
    const isOld = version.forms === version.node.code.old(module)?.forms;
    const sourceLine = version.program.listing?.sourceLineOf(line);
    const includedFile = file === version.tree.file ? undefined : file.replace(/.*\//, '');
    return { kind: 'debugged', level, module: module.name, line, call, includedFile, sourceLine, isOld };
  }

  private bindingViews(owner: string, pid: Pid, frame: Frame, isInnermost: boolean, notation: Notation): BindingView[] {
    const { framesBefore } = this.run.stops.recordOf(pid);
    const ofFunction = framesBefore.filter(
      ({ module, name, callArguments }) =>
        module === frame.module && name === frame.name && callArguments.length === frame.callArguments.length,
    );
    // A recursive call is compared with its caller.
    const earlier =
      ofFunction.find(({ level }) => level === frame.level) ?? (isInnermost ? ofFunction.at(0) : undefined);
    const before = new Map(earlier?.bindings);
    const hasChanged = (name: string, value: Term) => {
      const old = before.get(name);
      return earlier !== undefined && (old === undefined || !exactEqual(old, value));
    };
    return frame.bindings.map(([name, value]) => ({
      ...this.terms.view(owner, notation, name, value),
      changed: hasChanged(name, value),
    }));
  }

  private resultView(owner: string, label: string, outcome: EvaluationOutcome, notation: Notation): ResultView {
    const failed = (message: string): ResultView => ({ kind: 'failed', message });
    switch (outcome.kind) {
      case 'value':
        return { kind: 'value', value: this.terms.view(owner, notation, label, outcome.value) };
      case 'raised':
        return failed(
          `** exception ${outcome.exceptionClass.name}: ${textOfPreview(previewOf(outcome.reason, notation, REASON_ROOM))}`,
        );
      case 'refused':
        return failed(`* ${outcome.message}`);
      case 'cancelled':
        return failed('* cancelled');
    }
  }
}

function calleeOf({ module, callee }: Returned): string {
  if (!(callee instanceof Atom) || callee.name.startsWith('-')) return 'fun';
  return module ? qualifiedName(module, callee) : formatAtom(callee);
}
