import type { FunctionLines, Problem } from '@beamscope/session';
import { useEffect, useState } from 'react';
import { breakpointAt, requestBreakpoint } from '../../actions/breakpoints.ts';
import { session } from '../../session/client.ts';
import { closeDialog } from '../../store/page.ts';
import { Field, FormEnding } from '../fields.tsx';
import { likelyModule, ModuleField } from './module-field.tsx';

/** Typing narrows the rest down. */
const LISTED_FUNCTIONS = 200;

const labelOf = ({ name, arity }: FunctionLines): string => `${name}/${arity}`;

export function FunctionForm() {
  const [module, setModule] = useState(likelyModule);
  const [text, setText] = useState('');
  const [functions, setFunctions] = useState<readonly FunctionLines[]>();
  const [problem, setProblem] = useState<Problem>();
  const [home, typed] = [module.trim(), text.trim()];

  useEffect(() => {
    let isCurrent = true;
    void session()
      .functionsOf(home)
      .then((found) => isCurrent && setFunctions(found));
    return () => {
      isCurrent = false;
    };
  }, [home]);

  const isChosen = (each: FunctionLines) => labelOf(each) === typed || each.name === typed;

  async function submit(): Promise<void> {
    const known = await session().functionsOf(home);
    if (known === undefined)
      return setProblem({
        title: `${home || 'The module'} is not debugged`,
        detail: 'Open it, or choose it in Module, Interpret.',
      });
    const lines = known.filter(isChosen).flatMap((each) => each.lines);
    if (lines.length === 0)
      return setProblem({
        title: `${home} has no function ${typed}`.trim(),
        detail: 'Choose one from the list, or type name/arity.',
      });
    for (const line of lines) {
      const place = { module: home, line };
      const outcome = await requestBreakpoint({
        action: 'enable',
        condition: '',
        ...breakpointAt(place),
        ...place,
        active: true,
      });
      if (outcome.kind === 'refused') return setProblem(outcome.problem);
    }
    closeDialog();
  }

  const listed = functions?.filter((each) => functions.some(isChosen) || labelOf(each).includes(typed)) ?? [];
  return (
    <form
      className="field-form"
      onChange={() => setProblem(undefined)}
      onSubmit={(event) => {
        event.preventDefault();
        void submit();
      }}
    >
      <ModuleField value={module} onChoose={setModule} />
      <Field
        label="Function"
        placeholder="name/arity"
        data-first
        value={text}
        onChange={({ target }) => setText(target.value)}
      >
        Sets a breakpoint on the first line of each clause.
      </Field>
      <div className="function-list code">
        {listed.slice(0, LISTED_FUNCTIONS).map((each) => (
          <button
            key={labelOf(each)}
            type="button"
            tabIndex={-1}
            aria-pressed={isChosen(each)}
            onClick={() => setText(labelOf(each))}
          >
            {labelOf(each)}
          </button>
        ))}
        {listed.length === 0 && (
          <p className="empty">{functions ? 'No function matches.' : 'No debugged module has that name.'}</p>
        )}
      </div>
      <FormEnding problem={problem} />
    </form>
  );
}
