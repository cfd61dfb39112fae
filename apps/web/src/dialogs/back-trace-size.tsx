import type { Problem } from '@beamscope/session';
import { useState } from 'react';
import { changeOptions, DEFAULT_BACK_TRACE_SIZE } from '../actions/settings.ts';
import { closeDialog } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { Field, FormEnding } from './fields.tsx';
import { Modal } from './modal.tsx';

const LARGEST = 10_000;
const BAD_SIZE: Problem = {
  title: 'That is not a size',
  detail: `Give a whole number from 1 to ${LARGEST.toLocaleString('en')}.`,
};

export function BackTraceSize() {
  const [text, setText] = useState(String(useSession.getState().options.backTraceSize ?? DEFAULT_BACK_TRACE_SIZE));
  const [problem, setProblem] = useState<Problem>();
  return (
    <Modal title="Back Trace Size">
      <form
        className="field-form"
        onSubmit={(event) => {
          event.preventDefault();
          const size = Number(text);
          if (!Number.isInteger(size) || size < 1 || size > LARGEST) return setProblem(BAD_SIZE);
          closeDialog();
          void changeOptions({ backTraceSize: size });
        }}
      >
        <Field label="Frames" inputMode="numeric" value={text} onChange={({ target }) => setText(target.value)}>
          How many Back Trace prints in the Trace area. The call stack lists them all.
        </Field>
        <FormEnding problem={problem} />
      </form>
    </Modal>
  );
}
