import '../tool-window.css';
import type { ScheduleOutcome } from '@beamscope/session';
import { Dices } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { showOpened } from '../../actions/links.ts';
import { session } from '../../session/client.ts';
import { useOutput } from '../../store/output.ts';
import { usePage, withProgress } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';
import { goToMark } from '../../time/actions.ts';

const USUAL_TRIES = 200;
const MOST_TRIES = 100_000;

const KIND_NAMES: Record<ScheduleOutcome['kind'], string> = {
  value: 'Value',
  crash: 'Crash',
  deadlock: 'Deadlock',
  endless: 'No end',
};

function lastCommand(): string {
  const typed = useOutput
    .getState()
    .pieces.findLast(({ kind, shell }) => kind === 'input' && shell === 1)
    ?.text.trim();
  return typed ?? usePage.getState().example?.command ?? '';
}

export default function ExploreSchedules() {
  const exploration = useSession((state) => state.exploration);
  const [expression, setExpression] = useState(() => exploration?.expression ?? lastCommand());
  const [tries, setTries] = useState(exploration?.total ?? USUAL_TRIES);
  const [problem, setProblem] = useState<string>();

  async function explore(event: FormEvent): Promise<void> {
    event.preventDefault();
    setProblem(undefined);
    const refusal = await session().exploreSchedules(expression, tries);
    if (refusal) setProblem(`${refusal.title}. ${refusal.detail}`);
  }

  return (
    <div className="window tool-window">
      <form onSubmit={explore}>
        <label className="grows">
          Expression
          <input
            className="input code"
            required
            spellCheck={false}
            value={expression}
            onChange={({ target }) => setExpression(target.value)}
          />
        </label>
        <label>
          Seeds
          <input
            className="input narrow"
            type="number"
            required
            min={1}
            max={MOST_TRIES}
            value={tries || ''}
            onChange={({ target }) => setTries(Number(target.value))}
          />
        </label>
        <button type="submit" className="button primary">
          <Dices />
          Explore
        </button>
      </form>
      {problem && (
        <p className="field-problem" role="alert">
          {problem}
        </p>
      )}
      {exploration === undefined ? (
        <div className="placeholder">
          <p>
            Each seed preempts processes at other points and runs them in another order, on a fresh node with your
            files. More than one outcome means a race.
          </p>
        </div>
      ) : (
        <>
          <div className="tool-summary" role="status">
            {exploration.isRunning && (
              <progress aria-label="Seeds tried" value={exploration.tried} max={exploration.total} />
            )}
            {exploration.tried} of {exploration.total} seeds tried, {exploration.outcomes.length}{' '}
            {exploration.outcomes.length === 1 ? 'outcome' : 'outcomes'}
            {exploration.isRunning && (
              <button type="button" className="link-button" onClick={() => session().cancelExploration()}>
                Cancel
              </button>
            )}
          </div>
          <ul className="tool-rows" aria-label="Outcomes">
            {exploration.outcomes.map((outcome) => (
              <li key={outcome.seed} className="outcome">
                <span className="tag" data-kind={outcome.kind}>
                  {KIND_NAMES[outcome.kind]}
                </span>
                <span className="code">{outcome.text}</span>
                <span className="fine-print">{outcome.count === 1 ? 'once' : `${outcome.count} times`}</span>
                <button type="button" className="button" onClick={() => debug(outcome)}>
                  Debug seed {outcome.seed}
                </button>
              </li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}

/** Opens the run at its end, or where it went wrong. */
async function debug({ kind, seed }: ScheduleOutcome): Promise<void> {
  const outcome = await withProgress('Opening the schedule', async () => session().openSchedule(seed));
  const { timeline, processes } = useSession.getState();
  const waiting = kind === 'deadlock' ? processes.find(({ status }) => status === 'waiting')?.pid : undefined;
  showOpened(outcome, waiting);
  const fault =
    timeline.findLast((mark) => mark.kind === 'exception') ?? timeline.findLast((mark) => mark.kind === 'crash');
  if (outcome.kind === 'done' && kind === 'crash' && fault) await goToMark(fault.id);
}
