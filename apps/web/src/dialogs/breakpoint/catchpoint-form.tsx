import type { CatchpointSetting, Problem } from '@beamscope/session';
import { useState } from 'react';
import { session } from '../../session/client.ts';
import { closeDialog, withProgress } from '../../store/page.ts';
import { Choice, Field, FormEnding } from '../fields.tsx';

const EXCEPTIONS = { uncaught: 'Exceptions that nothing catches', exception: 'All exceptions' };
const MESSAGES = { receive: 'When it is received', send: 'Before it is sent' };
const CLASSES = { any: 'Any', error: 'error', exit: 'exit', throw: 'throw' };

export function CatchpointForm({ initial }: { initial: Partial<CatchpointSetting> }) {
  const { id } = initial;
  const [event, setEvent] = useState(initial.event ?? 'uncaught');
  const [exceptionClass, setExceptionClass] = useState(initial.exceptionClass ?? 'any');
  const [pattern, setPattern] = useState(initial.pattern ?? '');
  const [problem, setProblem] = useState<Problem>();
  const [isWaiting, setWaiting] = useState(false);

  async function submit(): Promise<void> {
    setWaiting(true);
    const refusal = await withProgress('Checking the pattern', () =>
      session().setCatchpoint({ id, active: true, event, exceptionClass, pattern }),
    ).finally(() => setWaiting(false));
    setProblem(refusal);
    if (refusal === undefined) closeDialog();
  }

  const isOfMessages = event in MESSAGES;
  return (
    <form
      className="field-form"
      onSubmit={(submission) => {
        submission.preventDefault();
        if (!isWaiting) void submit();
      }}
    >
      <div className="fields place-fields">
        <Choice
          label={isOfMessages ? 'Stop' : 'Stop at'}
          value={event}
          choices={isOfMessages ? MESSAGES : EXCEPTIONS}
          onChange={setEvent}
        />
        {!isOfMessages && (
          <Choice label="Class" value={exceptionClass} choices={CLASSES} onChange={setExceptionClass} />
        )}
      </div>
      <Field
        label="Pattern"
        placeholder={isOfMessages ? 'Any message' : 'Any reason'}
        data-first
        aria-invalid={problem !== undefined}
        value={pattern}
        onChange={({ target }) => {
          setPattern(target.value);
          setProblem(undefined);
        }}
      >
        {isOfMessages ? (
          <>
            Such as <code>{'{withdraw, N} when N > 100'}</code>. It also matches the request in a{' '}
            <code>gen_server</code> call or cast.
          </>
        ) : (
          <>
            For the reason, such as <code>{'{badmatch, _}'}</code>. The process stops where it is raised.
          </>
        )}
      </Field>
      <FormEnding
        problem={problem}
        isWaiting={isWaiting}
        onDelete={id === undefined ? undefined : () => session().deleteCatchpoint(id)}
      />
    </form>
  );
}
