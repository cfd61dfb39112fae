import { Lightbulb, X } from 'lucide-react';
import type { LargeWindow } from '../layout/windows.ts';
import { usePage } from '../store/page.ts';

interface Props {
  /** The window is that of a module, or one that an example opens. */
  readonly module?: string;
  readonly window?: LargeWindow;
  readonly isRunning?: boolean;
}

export function ExampleHint({ module = '', window, isRunning }: Props) {
  const example = usePage((state) => state.example);
  if (!example || !(window ? example.window === window : example.modules.includes(module))) return null;
  return (
    <div className="banner hint">
      <Lightbulb />
      <span>
        {!isRunning && <strong>Press Enter in the shell to run it. </strong>}
        {example.hint}
      </span>
      <button
        type="button"
        className="icon-button"
        title="Dismiss"
        onClick={() => usePage.setState({ example: undefined })}
      >
        <X />
      </button>
    </div>
  );
}
