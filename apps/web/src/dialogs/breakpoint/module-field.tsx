import type { ComponentProps } from 'react';
import { currentFocus } from '../../layout/windows.ts';
import { useSession } from '../../store/session.ts';
import { Field } from '../fields.tsx';

const SUGGESTION_LIMIT = 4;

export const likelyModule = (): string =>
  currentFocus().module ?? useSession.getState().modules.find(({ debugged }) => debugged)?.name ?? '';

type Props = { value: string; onChoose: (module: string) => void } & ComponentProps<'input'>;

export function ModuleField({ value, onChoose, ...input }: Props) {
  const names = useSession((state) => state.modules).flatMap(({ name, debugged }) => (debugged ? [name] : []));
  const typed = value.trim();
  const suggestions = names.filter((name) => (names.includes(typed) ? name !== typed : name.includes(typed)));
  return (
    <Field label="Module" name="module" {...input} value={value} onChange={({ target }) => onChoose(target.value)}>
      {suggestions.length > 0 &&
        suggestions.slice(0, SUGGESTION_LIMIT).map((name) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/noStaticElementInteractions: a shortcut for typing the name.
          <span key={name} className="suggestion" onClick={() => onChoose(name)}>
            {name}
          </span>
        ))}
    </Field>
  );
}
