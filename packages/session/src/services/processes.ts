import type { EvaluationOutcome } from '@beamscope/debugger';
import type { Pid, Term } from '@beamscope/term';
import type { PidText, ProcessApi } from '../api.ts';
import { reachableLine } from '../breakpoints/prepare.ts';
import { isElixir, moduleAt, parseIn } from '../elixir/parse.ts';
import { evaluateAside } from '../history/aside.ts';
import type { Command } from '../link/format.ts';
import type { Answer } from '../private-node.ts';
import * as problems from '../problems.ts';
import { loansOf } from '../run/loans.ts';
import type { Run } from '../run/run.ts';
import type { Session } from '../session.ts';
import { notationAround } from '../terms/notation.ts';
import { clauseViews } from '../views/failed-match.ts';
import { listProcesses, rowOfProcess } from '../views/processes.ts';

type Target = NonNullable<ReturnType<Run['targetOf']>>;

const NO_ROWS = { rows: [], total: 0 };
const MOST_PARSED_WATCHES = 200;

export function processApi(session: Session): ProcessApi {
  const { privateNode } = session;
  /** A watch is evaluated at every stop, and parsed once. */
  const parsedWatches = new Map<string, Answer<Term>>();

  const giveTo = (pid: PidText, makeCommand: (target: Target) => Command) =>
    session.give((run) => {
      const target = run.targetOf(pid);
      return target && makeCommand(target);
    });

  async function parseWatch(run: Run, module: string | undefined, text: string): Promise<Answer<Term>> {
    const key = `${isElixir(run, module) ? module : ''}\n${text}`;
    if (parsedWatches.size > MOST_PARSED_WATCHES) parsedWatches.clear();
    const answer = parsedWatches.get(key) ?? (await parseIn({ run, privateNode }, module, text));
    parsedWatches.set(key, answer);
    return answer;
  }

  async function look(run: Run, pid: Pid, level: number, parsed: Answer<Term>): Promise<EvaluationOutcome> {
    if (parsed.kind === 'error') return { kind: 'refused', message: parsed.message };
    for (;;) {
      const outcome =
        run.engine.inspection.peek(pid, level, parsed.value) ?? evaluateAside(run, pid, level, parsed.value);
      if (outcome.kind !== 'refused' || (await session.otp.packs(run.world.release)).wanted.length === 0)
        return outcome;
      await session.otp.fetchWanted();
    }
  }

  return {
    order: (pid, order) => giveTo(pid, (target) => ({ kind: 'order', ...target, order })),

    stepInto: (text) =>
      session.command(async (driver) => {
        const { run } = driver;
        const pid = run.pidOf(text);
        const ahead = pid ? run.engine.inspection.modulesAhead(pid).map(({ name }) => name) : [];
        const { loans, problems } = await loansOf({ run, privateNode }, ahead);
        const modules = loans.map(({ program }) => program.file.name.name);
        await driver.give(() => {
          const target = run.targetOf(text);
          if (target === undefined) return undefined;
          // A plain step can also be taken in the past.
          if (loans.length === 0) return { command: { kind: 'order', ...target, order: 'step' } };
          return { command: { kind: 'stepInto', ...target, modules }, loans };
        });
        return problems;
      }),

    runTo: (pid, { module, line: asked }) =>
      session.command(async (driver) => {
        const line = reachableLine(driver.run, { module, line: asked });
        if (typeof line !== 'number') return line.problem;
        await driver.give((run) => {
          const target = run.targetOf(pid);
          return target && { command: { kind: 'runTo', ...target, goal: { module, line } } };
        });
        return undefined;
      }),

    continueAll: () => session.give(() => ({ kind: 'continueAll' })),
    pauseAll: () => session.give(() => ({ kind: 'pauseAll' })),
    kill: (pid) => giveTo(pid, (target) => ({ kind: 'kill', ...target })),
    killAll: () => session.give(() => ({ kind: 'killAll' })),
    forgetExited: () => session.give(() => ({ kind: 'forgetExited' })),
    setStackSetting: (pid, stack) => giveTo(pid, (target) => ({ kind: 'setStack', ...target, stack })),

    evaluate: (pidText, level, text) =>
      session.command(async (driver) => {
        const module = moduleAt(driver.run, driver.run.pidOf(pidText), level);
        const parsed = await parseIn({ run: driver.run, privateNode }, module, text);
        if (parsed.kind === 'error') return problems.unparsable('expression', text, parsed.message);
        const { engine, stops } = driver.run;
        const pid = driver.run.pidOf(pidText);
        const status = pid && engine.process(pid)?.status;
        // A process that waits or has died can run nothing, but its frames can still be read.
        if (pid && (status === 'waiting' || status === 'exit'))
          return void stops.remember(pid, text, await look(driver.run, pid, level, parsed));
        const refusal = await driver.give((run) => {
          const target = run.targetOf(pidText);
          return target && { command: { kind: 'evaluate', ...target, level, text }, expressions: parsed.value };
        });
        return refusal && (refusal.kind === 'refused' ? refusal.problem : problems.notStopped(pidText));
      }),

    releaseClock: (released) => session.give(() => ({ kind: 'releaseClock', released })),

    listProcesses(query) {
      const run = session.stage.driver?.run;
      return run ? listProcesses(run, query) : NO_ROWS;
    },

    rowOfProcess(pid, filter) {
      const run = session.stage.driver?.run;
      return run && rowOfProcess(run, pid, filter);
    },

    followProcesses(pids) {
      session.stage.followed = pids;
      session.publisher.publish();
    },

    inspect: (pid, level, unfolded) => session.stage.inspector?.inspect(pid, level, session.options, unfolded),

    async explain(text) {
      const run = session.stage.driver?.run;
      const pid = run?.pidOf(text);
      const module = pid && run?.engine.inspection.exception(pid)?.failedCall?.module;
      if (!run || !pid || !module) return [];
      const [loan] = (await loansOf({ run, privateNode }, [module.name])).loans;
      const failed = loan && run.engine.inspection.explainFailedCall(pid, loan.program);
      return failed ? clauseViews(failed, notationAround(run.engine, failed.module, session.options.strings)) : [];
    },

    stackRows: (pid, from, count, unfolded) =>
      session.stage.inspector?.stackRows(pid, from, count, unfolded, session.options.strings) ?? NO_ROWS,

    async watch(text, level, texts, purpose = 'watches') {
      const { stage } = session;
      const asked = stage.driver?.run;
      const module = asked && moduleAt(asked, asked.pidOf(text), level);
      const parsed = asked ? await Promise.all(texts.map((each) => parseWatch(asked, module, each))) : [];
      // It takes its turn among the commands, but changes nothing and so publishes nothing.
      return stage.commands.run(async () => {
        const run = stage.driver?.run;
        const pid = run?.pidOf(text);
        if (run === undefined || pid === undefined) return [];
        const outcomes: [string, EvaluationOutcome][] = [];
        for (const [index, answer] of parsed.entries())
          outcomes.push([texts[index], await look(run, pid, level, answer)]);
        const frame = run.engine.inspection.frame(pid, level)?.frame;
        return stage.inspector?.watchViews(`${text} ${purpose}`, frame, outcomes, session.options.strings) ?? [];
      });
    },
  };
}
