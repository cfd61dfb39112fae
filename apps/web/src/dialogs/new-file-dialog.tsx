import type { Problem } from '@beamscope/session';
import { type FormEvent, useId, useState } from 'react';
import { showFile } from '../actions/code.ts';
import { session } from '../session/client.ts';
import { closeDialog } from '../store/page.ts';
import { Modal } from './modal.tsx';

export function NewFileDialog() {
  const id = useId();
  const [name, setName] = useState('');
  const [problem, setProblem] = useState<Problem>();

  async function create(event: FormEvent): Promise<void> {
    event.preventDefault();
    const outcome = await session().createFile(/\.\w+$/.test(name.trim()) || name === '' ? name : `${name.trim()}.erl`);
    if (outcome.kind === 'refused') return setProblem(outcome.problem);
    closeDialog();
    showFile(outcome.value, 1);
  }

  return (
    <Modal title="New file">
      <form className="field" onSubmit={create}>
        <label htmlFor={id}>Name</label>
        <input
          id={id}
          className="input code"
          placeholder="shop.erl, shop.hrl or lib/shop.ex"
          autoComplete="off"
          spellCheck={false}
          aria-invalid={problem !== undefined}
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
        {problem && (
          <p role="alert" className="field-problem">
            {problem.title}. {problem.detail}
          </p>
        )}
        <footer>
          <button type="button" className="button" onClick={closeDialog}>
            Cancel
          </button>
          <button type="submit" className="button primary">
            Create
          </button>
        </footer>
      </form>
    </Modal>
  );
}
