import { CodeView } from '../editor/code-view.tsx';
import { ExampleHint } from './example-hint.tsx';

export function ViewModule({ module }: { module: string }) {
  return (
    <div className="window">
      <ExampleHint module={module} />
      <CodeView module={module} />
    </div>
  );
}
