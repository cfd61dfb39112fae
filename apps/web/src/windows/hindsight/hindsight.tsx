import '../tool-window.css';
import type { Hindsight as Found, Problem } from '@beamscope/session';
import { History } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { create } from 'zustand';
import { session } from '../../session/client.ts';
import { usePage } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';
import { goToProbe } from '../../time/actions.ts';

interface Question {
  readonly module: string;
  readonly line: string;
  readonly message: string;
  readonly condition: string;
}

/** An answer belongs to one run. */
const useHindsight = create<{ question: Question; answer?: { run: number; found: Found | Problem } }>(() => ({
  question: { module: '', line: '', message: '', condition: '' },
}));

export async function logInHindsight(question: Question): Promise<void> {
  const { module, line, message, condition } = question;
  useHindsight.setState({ question, answer: undefined });
  const found = await session().logInHindsight({ module, line: Number(line) }, message, condition);
  useHindsight.setState({ answer: { run: useSession.getState().run, found } });
}

/** Starts the question at the cursor. */
export function askAtCursor(): void {
  const { cursor } = usePage.getState();
  if (cursor)
    useHindsight.setState(({ question }) => ({
      question: { ...question, module: cursor.module, line: String(cursor.line) },
    }));
}

export function Hindsight() {
  const { question, answer } = useHindsight();
  const found = useSession((state) => state.run) === answer?.run ? answer.found : undefined;
  const [visited, setVisited] = useState<number>();

  const field = (name: keyof Question) => ({
    value: question[name],
    spellCheck: false,
    onChange: ({ target }: { target: HTMLInputElement }) =>
      useHindsight.setState({ question: { ...question, [name]: target.value } }),
  });

  function submit(event: FormEvent): void {
    event.preventDefault();
    void logInHindsight(question);
  }

  return (
    <div className="window tool-window">
      <form onSubmit={submit}>
        <label>
          In module
          <input className="input code" required {...field('module')} />
        </label>
        <label>
          At line
          <input className="input code narrow" required inputMode="numeric" pattern="\d+" {...field('line')} />
        </label>
        <label className="grows">
          Print
          <input className="input code" required placeholder="total is {Sum}" {...field('message')} />
        </label>
        <label>
          Only when
          <input className="input code" placeholder="always" {...field('condition')} />
        </label>
        <button type="submit" className="button primary">
          <History />
          Look back
        </button>
      </form>
      {found === undefined ? (
        <div className="placeholder">
          <p>See what a logpoint would have printed, had it been there from the start.</p>
        </div>
      ) : 'title' in found ? (
        <p className="field-problem" role="alert">
          {found.title}. {found.detail}
        </p>
      ) : (
        <>
          <div className="tool-summary" role="status">
            {summaryOf(found)}
          </div>
          <ul className="tool-rows" aria-label="Logged values">
            {found.lines.map(({ probe, pid, text }) => (
              <li key={probe}>
                <button
                  type="button"
                  className="logged code"
                  aria-current={probe === visited}
                  onClick={() => {
                    setVisited(probe);
                    void goToProbe(probe);
                  }}
                >
                  <span className="fine-print">{pid}</span> {text}
                </button>
              </li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}

function summaryOf({ lines, isComplete }: Found): string {
  if (lines.length === 0) return 'It would have printed nothing.';
  const count = lines.length === 1 ? '1 line' : `${lines.length.toLocaleString('en')} lines`;
  return isComplete ? `${count}. Choose one to go there.` : `The first ${count}. A condition narrows them down.`;
}
