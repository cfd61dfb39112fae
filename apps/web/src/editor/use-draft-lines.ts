import { lineMap } from '@beamscope/session/line-map';
import { useEffect, useMemo, useState } from 'react';
import type { editor } from './monaco.ts';

/** Between the lines of the code that runs, which breakpoints are on, and those of the text as it is being edited. */
export function useDraftLines(model: editor.ITextModel, compiled: string) {
  const [version, setVersion] = useState(0);
  useEffect(() => {
    const listener = model.onDidChangeContent(() => setVersion(model.getVersionId()));
    return () => listener.dispose();
  }, [model]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the version stands for the model's text.
  return useMemo(() => {
    const shown = model.getValue();
    return { toShown: lineMap(compiled, shown), toCompiled: (line: number) => lineMap(shown, compiled)(line) };
  }, [model, compiled, version]);
}
