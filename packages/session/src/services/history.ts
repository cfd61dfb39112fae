import { formatTerm, type Term } from '@beamscope/term';
import type { HistoryApi, Problem } from '../api.ts';
import { prepareBreakpoint } from '../breakpoints/prepare.ts';
import { placeAt } from '../history/axis.ts';
import { countLines, logInHindsight } from '../history/hindsight.ts';
import { goToOrigin } from '../history/origins.ts';
import type { Player } from '../history/player.ts';
import * as problems from '../history/problems.ts';
import { goToStatement, stepBack } from '../history/steps.ts';
import type { Ending, Present } from '../history/travel.ts';
import type { Driver } from '../run/driver.ts';
import { breakpointOf } from '../run/perform-debugging.ts';
import type { Session } from '../session.ts';

const VALUE_LENGTH = 300;

type Task = (player: Player, present: Present, driver: Driver) => Promise<Ending>;

export function historyApi(session: Session): HistoryApi {
  const go = (title: string, task: Task): Promise<Problem | undefined> =>
    session.command((driver) => driver.travel.go(title, (player, present) => task(player, present, driver)));

  /** Plays the whole run for the sake of an answer, and comes back. */
  async function survey<Found>(title: string, look: (player: Player) => Promise<Found>): Promise<Found | Problem> {
    let found: Found | undefined;
    const remark = await go(title, async (player) => {
      player.rewindToStart();
      found = await look(player);
      return { at: 'back' };
    });
    return remark ?? found ?? problems.noPast;
  }

  return {
    goBack: (text, way) =>
      go('Going back', async (player, present) => {
        const pid = player.run.pidOf(text);
        return pid ? stepBack(player, present, pid, way) : { at: 'back', remark: problems.nothingEarlier(text) };
      }),

    goToMark: (id) =>
      go('Going there', async (player) => {
        const event = player.run.timeline.find(id);
        if (event === undefined) return { at: 'back' };
        if (event.statement) await goToStatement(player, event.statement);
        else await player.goTo(event.moment);
        return { at: 'here' };
      }),

    goToPosition: (position) =>
      go('Going there', async (player, _present, { travel }) => {
        if (!(position < 1)) return { at: 'present' };
        const place = placeAt(position, travel.stations());
        await ('probe' in place ? player.goToProbe(place.probe) : player.goToSlice(place.slices));
        return { at: 'here' };
      }),

    goToProbe: (probe) =>
      go('Going there', async (player) => ({ at: (await player.goToProbe(probe)) ? 'here' : 'back' })),

    goToOrigin: (product) =>
      go('Looking for the origin', (player, present, { travel }) =>
        goToOrigin(player, travel.moment ?? present.moment, product),
      ),

    returnToPresent() {
      session.stage.driver?.travel.cancel();
      return session.command(async ({ travel }) => travel.returnToPresent());
    },

    startNewFuture: () => session.command(async ({ travel }) => travel.startNewFuture()),

    prepareToChange: () => session.command(({ gate }) => gate.agree()),

    cancelJourney: () => session.stage.driver?.travel.cancel(),

    answerQuestion: (answer) => session.stage.driver?.gate.answer?.(answer),

    async logInHindsight(place, message, condition) {
      const asked = { ...place, active: true, action: 'enable', condition, log: message } as const;
      const logpoint = await session.command(async ({ run }) => {
        const prepared = await prepareBreakpoint(asked, run, session.privateNode);
        return 'problem' in prepared ? prepared.problem : breakpointOf(run, prepared.command, prepared.parsed);
      });
      if ('title' in logpoint) return logpoint;
      if (logpoint.log === undefined) return problems.noMessage;
      const show = (value: Term) => formatTerm(value, { strings: session.options.strings, maxLength: VALUE_LENGTH });
      return survey('Playing the run again', (player) => logInHindsight(player, logpoint, show));
    },

    countLines: () => survey('Counting lines', countLines),
  };
}
