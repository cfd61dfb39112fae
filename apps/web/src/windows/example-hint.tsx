import { Lightbulb, X } from 'lucide-react';
import { usePage } from '../store/page.ts';

export function ExampleHint({ module, isRunning }: { module: string; isRunning?: boolean }) {
  const example = usePage((state) => state.example);
  if (!example?.modules.includes(module)) return null;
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
