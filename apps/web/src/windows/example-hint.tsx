import { Lightbulb, X } from 'lucide-react';
import type { LargeWindow } from '../layout/windows.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';

interface Props {
  /** The window is that of a module, or one that an example opens. */
  readonly module?: string;
  readonly window?: LargeWindow;
}

export function ExampleHint({ module = '', window }: Props) {
  const example = usePage((state) => state.example);
  const hasRun = useSession((state) => state.processCount > 0);
  if (!example || !(window ? example.window === window : example.modules.includes(module))) return null;
  return (
    <div className="banner hint">
      <Lightbulb />
      <span>
        {!hasRun && <strong>Press Enter in the shell to run it. </strong>}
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
