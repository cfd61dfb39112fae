import type { Problem, Profile, TracingApi } from '../api.ts';
import { type Act, goToAct } from '../history/acts.ts';
import type { Driver } from '../run/driver.ts';
import { compareMoments } from '../run/journal.ts';
import type { Session } from '../session.ts';
import { notationAround } from '../terms/notation.ts';
import { CallTrace } from '../tracing/call-trace.ts';
import { isAfter, type Recorded, type Recorder } from '../tracing/events.ts';
import { parsePatterns } from '../tracing/patterns.ts';
import { profileOf } from '../tracing/profile.ts';
import { Sequence } from '../tracing/sequence.ts';
import { SequenceView } from '../tracing/sequence-view.ts';
import { traceDetail, traceRow } from '../tracing/trace-views.ts';

const MOST_TRACED = 100_000;
const LONGEST_TRACE_SECONDS = 86_400;

const FORGOTTEN: Problem = { title: 'That event is gone', detail: 'It belongs to an earlier trace, run or future.' };

/** What the windows have recorded of one run. */
class Records {
  trace: CallTrace | undefined;
  sequence: Sequence | undefined;
  sequenceView: SequenceView | undefined;
  samples = new Map<number, Act>();
}

export function tracingApi(session: Session): TracingApi {
  const byRun = new WeakMap<Driver, Records>();
  let idCount = 0;
  const newId = () => ++idCount;

  function records(driver = session.stage.driver): Records {
    const found = (driver && byRun.get(driver)) ?? new Records();
    if (driver) byRun.set(driver, found);
    return found;
  }

  const hearThePast = ({ travel }: Driver, recorder: Recorder<Recorded>, isOver?: () => boolean) =>
    travel.go('Going through the past', async (player) => {
      player.rewindToStart();
      recorder.isInReplay = true;
      await player.play(player.present, { isOver }).finally(() => Object.assign(recorder, { isInReplay: false }));
      return { at: 'back' };
    });

  return {
    startTrace(request) {
      return session.command(async (driver) => {
        const patterns = await parsePatterns(request.patterns, driver.run, session.privateNode);
        if ('problem' in patterns) return patterns;
        const own = records(driver);
        own.trace?.stop('stopped');
        own.trace?.close();
        const trace = new CallTrace(
          driver.run,
          newId,
          { ...request, count: Math.min(request.count, MOST_TRACED) },
          patterns,
        );
        own.trace = trace;
        const problem = request.includesPast
          ? await hearThePast(driver, trace, () => trace.status !== 'running')
          : undefined;
        if (problem) trace.stop('stopped');
        const deadline = session.host.now() + 1000 * Math.min(request.seconds, LONGEST_TRACE_SECONDS);
        void (async () => {
          while (trace.status === 'running' && session.host.now() < deadline)
            await session.host.sleep(Math.min(deadline - session.host.now(), 1000));
          trace.stop('timeout');
          session.publisher.request();
        })();
        return problem && { problem };
      });
    },

    stopTrace() {
      records().trace?.stop('stopped');
      session.publisher.publish();
    },

    traceRows(from, count, style) {
      const { driver } = session.stage;
      const { trace } = records();
      if (driver === undefined || trace === undefined)
        return { rows: [], total: 0, status: 'none', eventCount: 0, functionCount: 0 };
      const rows = trace.rows();
      const { strings } = session.options;
      return {
        rows: rows
          .slice(from, from + count)
          .map((event) => traceRow(driver.run, event, { ...style, strings }, isAfter(event, driver.travel.moment))),
        total: rows.length,
        status: trace.status,
        eventCount: trace.events.length,
        functionCount: trace.patterns.functionCount,
      };
    },

    foldTraceRow(id, isFolded) {
      records().trace?.fold(id, isFolded);
      session.publisher.publish();
    },

    describeTraced(id) {
      const { driver, inspector } = session.stage;
      const event = records().trace?.find(id);
      return driver && inspector && event && traceDetail(driver.run, event, inspector.terms, session.options.strings);
    },

    goToTraced: (id) =>
      session.command(async (driver) => {
        const { trace, sequence, samples } = records(driver);
        const traced = trace?.find(id);
        const act = (traced ?? sequence?.find(id))?.act ?? samples.get(id);
        const entersDebugged = traced?.kind === 'call' && driver.run.engine.module(traced.name.module) !== undefined;
        return driver.travel.go('Going there', async (player, present) => {
          if (act === undefined || compareMoments(act.moment, present.moment) > 0)
            return { at: 'back', remark: FORGOTTEN };
          // The first statement of the call shows its arguments. One that matched no clause has none.
          const isInside =
            entersDebugged &&
            (await player.goToProbe(act.moment.probes + 1)) &&
            driver.run.engine.frames(traced.pid, 1).at(0)?.name === traced.name.name &&
            driver.run.cluster.running?.pid.number === traced.pid.number;
          if (!isInside)
            await goToAct(
              player,
              act.isAfterReturn && traced?.kind === 'call' ? { ...act, statement: undefined } : act,
            );
          return { at: 'here', pid: act.pid };
        });
      }),

    startSequence: () =>
      session.command(async (driver) => {
        const own = records(driver);
        own.sequence?.close();
        own.sequence = new Sequence(driver.run, newId);
        return hearThePast(driver, own.sequence);
      }),

    stopSequence() {
      const own = records();
      own.sequence?.close();
      own.sequence = undefined;
      own.sequenceView = undefined;
    },

    sequenceRows(from, count, filter) {
      const { driver } = session.stage;
      const own = records();
      if (driver === undefined || own.sequence === undefined || own.sequence.isInReplay)
        return { rows: [], total: 0, lanes: [], droppedCount: 0 };
      if (!own.sequenceView?.isFor(own.sequence, filter))
        own.sequenceView = new SequenceView(
          own.sequence,
          filter,
          notationAround(driver.run.engine, undefined, session.options.strings),
        );
      return own.sequenceView.page(from, count, driver.travel.moment);
    },

    profile: (range, showsNodeProcesses) =>
      session.command(async (driver) => {
        const samples = new Map<number, Act>();
        const idOf = (act: Act) => {
          samples.set(newId(), act);
          return idCount;
        };
        let profile: Profile | undefined;
        const problem = await driver.travel.go('Profiling', async (player, present) => {
          const start = range === 'lastCommand' ? driver.run.timeline.lastCommand : undefined;
          if (start) await player.goTo(start);
          else player.rewindToStart();
          profile = await profileOf(player, present.reductions, showsNodeProcesses, idOf);
          return { at: 'back' };
        });
        records(driver).samples = samples;
        return problem ?? (profile as Profile);
      }),
  };
}
