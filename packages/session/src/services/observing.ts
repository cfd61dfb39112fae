import { charlistOf, type Term } from '@beamscope/term';
import { writeCrashDump } from '@beamscope/vm';
import type { ObservingApi, Outcome, Problem } from '../api.ts';
import { openDump } from '../dump/dump-source.ts';
import { stateAside } from '../observing/behaviour-state.ts';
import { objectsOf } from '../observing/observer.ts';
import * as problems from '../observing/problems.ts';
import { supervisionOf } from '../observing/supervision.ts';
import { waitsView } from '../observing/waits.ts';
import type { Answer } from '../private-node.ts';
import type { Session } from '../session.ts';

const MODULE = 'beamscope_observer';
const SLOGAN = 'Saved from Beamscope while the node was running';

const refused = (problem: Problem): Outcome<never> => ({ kind: 'refused', problem });

export function observingApi(session: Session): ObservingApi {
  const { observer, privateNode } = session;
  /** A table is asked for again and again, with the same filter. */
  let lastFilter: { readonly key: string; readonly parsed: Promise<Answer<Term>> } | undefined;
  let opening = { progress: 0 };

  function parseFilter(text: string, records: Term, version: string): Promise<Answer<Term>> {
    const key = `${version}\n${text}`;
    if (lastFilter?.key !== key)
      lastFilter = { key, parsed: privateNode.ask('filter', [charlistOf(text), records], MODULE) };
    return lastFilter.parsed;
  }

  return {
    observeRows(subject, list, query) {
      const source = observer.sourceOf(subject);
      return source && observer.page(source, list, query);
    },

    async observeProcess(subject, pid, { from, count }) {
      const source = observer.sourceOf(subject);
      if (source === undefined) return undefined;
      const portrait = await source.portrait(pid, from, count);
      return portrait ? observer.processView(portrait, from) : null;
    },

    // It takes its turn among the commands, but changes nothing and so publishes nothing.
    behaviourState: (text) =>
      session.stage.commands.run(async () => {
        for (;;) {
          const source = observer.node;
          const pid = source?.run.pidOf(text);
          const process = pid && source?.run.cluster.processOf(pid);
          if (source === undefined || process === undefined) return refused(problems.gone(text));
          const outcome = stateAside(source.run, process);
          if ('state' in outcome)
            return { kind: 'done', value: observer.views('state', source.notation(process), [['', outcome.state]])[0] };
          if ((await session.otp.packs(source.run.world.release)).wanted.length === 0)
            return refused(problems.noState(text, outcome.why));
          await session.otp.fetchWanted();
        }
      }),

    sendMessage: (pid, text) =>
      session.command(async (driver) => {
        const parsed = await privateNode.parse(text);
        if (parsed.kind === 'error') return problems.badMessage(parsed.message);
        const checked = await privateNode.ask('check', [parsed.value], MODULE);
        if (checked.kind === 'error') return problems.badMessage(checked.message);
        const refusal = await driver.give((run) => {
          const target = run.targetOf(pid);
          return target && { command: { kind: 'send', ...target, text }, parsed: new Map([[text, parsed.value]]) };
        });
        return refusal && !driver.gate.isDeclined ? problems.gone(pid) : undefined;
      }),

    async observeTable(id, filter, from, count) {
      const asked = observer.node?.run;
      if (asked === undefined) return undefined;
      const version = `${asked.world.seed} ${asked.journal.entryCount}`;
      const parsed = filter.trim() === '' ? undefined : await parseFilter(filter, asked.files.recordForms(), version);
      if (parsed?.kind === 'error') return refused(problems.badFilter(parsed.message));
      const source = observer.node;
      if (source === undefined) return undefined;
      const table = source.node.tables.all().find(({ number }) => number === id);
      if (table === undefined) return refused(problems.gone('The table'));
      const objects = source.pacer.get('objects', `${id} ${filter}`, () => objectsOf(table, parsed?.value));
      if (typeof objects === 'string') return refused(problems.badFilter(objects));
      const shown = objects.slice(from, from + count).map((object, at) => [String(from + at + 1), object] as const);
      const rows = observer.views('objects', source.notation(table.owner), shown);
      return { kind: 'done', value: { rows, total: objects.length } };
    },

    observeRunQueues: (subject) => observer.sourceOf(subject)?.runQueues(),

    observeSupervision() {
      const source = observer.node;
      return source?.pacer.get('supervision', '', () => supervisionOf(source.run, source.node));
    },

    async observeWaits(subject) {
      const waits = await observer.sourceOf(subject)?.waits();
      return waits && waitsView(waits);
    },

    observeMemory: async (subject) => observer.sourceOf(subject)?.memory(),
    observeAllocators: (subject, flags) => observer.sourceOf(subject)?.allocators(flags),

    measurePast: () =>
      session.command(async ({ travel }) => {
        const watch = observer.node?.memoryWatch;
        return travel.go('Measuring the past', async (player) => {
          await watch?.samplePast(player);
          return { at: 'back' };
        });
      }),

    goToSlice: (slices) =>
      session.command(({ travel }) =>
        travel.go('Going there', async (player, present) => {
          if (slices >= present.moment.slices) return { at: 'present' };
          await player.goToSlice(slices);
          return { at: 'here' };
        }),
      ),

    async openDump(name, file) {
      const own = { progress: 0 };
      opening = own;
      const outcome = await openDump(name, file, session, (progress) => {
        own.progress = progress;
      });
      if (outcome.kind === 'refused') return outcome;
      // Of two that are opened at once, the later stays.
      if (opening === own) {
        observer.dump = outcome.value;
        observer.forgetViews();
      }
      return { kind: 'done', value: outcome.value.view };
    },

    dumpProgress: () => opening.progress,

    closeDump() {
      observer.dump = undefined;
      observer.forgetViews();
    },

    dumpNode: () =>
      session.command(async ({ run }) => {
        const node = observer.node?.node ?? run.node;
        const pieces: Uint8Array[] = [];
        writeCrashDump(node, { slogan: SLOGAN, ...node.halt.value }, (bytes) => pieces.push(bytes));
        return pieces;
      }),
  };
}
