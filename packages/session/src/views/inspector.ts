import type { Frame } from '@beamscope/debugger';
import { Atom, atom, exactEqual, type Pid, type Term, type Tuple } from '@beamscope/term';
import type { BindingView, EvaluationView, FrameView, PidText, ProcessDetail, SessionOptions } from '../api.ts';
import type { Run } from '../run/run.ts';
import { type Evaluation, isEvaluating } from '../run/stops.ts';
import { type Notation, previewOf, previewOfCall, textOfPreview } from '../terms/preview.ts';
import { TermStore } from '../terms/term-store.ts';

const LISTED_FRAMES = 200;
const CALL_ROOM = 70;
const REASON_ROOM = 300;

/** Looks inside the processes of a run. It changes nothing in them. */
export class Inspector {
  readonly terms = new TermStore();
  /** Views are made again only when what they show has changed, so their handles last as long as they can. */
  private readonly made = new Map<string, { readonly from: readonly unknown[]; readonly views: unknown }>();

  constructor(private readonly run: Run) {}

  inspect(text: PidText, level: number | undefined, { strings }: SessionOptions): ProcessDetail | undefined {
    const pid = this.run.pidOf(text);
    const [process, debugged] = pid ? [this.run.node.processes.find(pid), this.run.engine.process(pid)] : [];
    if (pid === undefined || (process === undefined && debugged === undefined)) return undefined;
    const record = this.run.stops.recordOf(pid);
    const standsStill = debugged?.status !== 'running' || isEvaluating(record);
    const found = standsStill ? this.run.engine.frames(pid, LISTED_FRAMES + 1) : [];
    const frames = found.slice(0, LISTED_FRAMES);
    const frame = frames.find((candidate) => candidate.level === level) ?? frames.at(0);
    const notation = this.notation(frame?.module.name ?? debugged?.initialCall.module.name, strings);
    const messages = process?.mailbox.messages() ?? [];
    return {
      frames: frames.map((each) => this.frameView(each, strings)),
      hasMoreFrames: found.length > frames.length,
      frame: frame && this.frameView(frame, strings),
      bindings: this.cached(
        `${text} bindings`,
        [strings, record.stop, frame?.level, ...(frame?.bindings.flat() ?? [])],
        (owner) => (frame ? this.bindingViews(owner, pid, frame, frame === frames[0], notation) : []),
      ),
      mailbox: this.cached(`${text} mailbox`, [strings, ...messages], (owner) =>
        this.terms.viewAll(owner, notation, messages),
      ),
      messageCount: messages.length,
      evaluations: this.cached(`${text} evaluations`, [strings, record.evaluations], (owner) =>
        record.evaluations.map((evaluation) => this.evaluationView(owner, evaluation, strings)),
      ),
    };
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

  /** Many modules have a `#state{}`, so the records of the one in view come first. */
  private notation(module: string | undefined, strings: boolean): Notation {
    const { engine } = this.run;
    const fieldsOf = (tuple: Tuple) => {
      const [tag] = tuple;
      if (!(tag instanceof Atom)) return undefined;
      const own = module === undefined ? undefined : engine.module(atom(module));
      return [own, ...engine.modules()]
        .map((each) => each?.tree.declarations.records.get(tag)?.fields)
        .find((fields) => fields?.length === tuple.length - 1)
        ?.map((field) => field.name);
    };
    return { strings, fieldsOf };
  }

  private frameView({ level, module, name, callArguments, file, line }: Frame, strings: boolean): FrameView {
    const call = previewOfCall(module, name, callArguments, this.notation(module.name, strings), CALL_ROOM);
    const isIncluded = file !== (this.run.engine.module(module)?.tree.file ?? file);
    return { level, module: module.name, line, call, includedFile: isIncluded ? file.replace(/.*\//, '') : undefined };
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

  private evaluationView(owner: string, { id, text, module, outcome }: Evaluation, strings: boolean): EvaluationView {
    const notation = this.notation(module, strings);
    const failed = (message: string): EvaluationView => ({ id, text, result: { kind: 'failed', message } });
    switch (outcome?.kind) {
      case undefined:
        return { id, text, result: { kind: 'pending' } };
      case 'value':
        return { id, text, result: { kind: 'value', value: this.terms.view(owner, notation, '', outcome.value) } };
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
