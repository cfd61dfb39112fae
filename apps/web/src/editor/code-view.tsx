import './editor.css';
import type { ModuleSource, Outcome } from '@beamscope/session';
import { Info, TriangleAlert } from 'lucide-react';
import { lazy, Suspense, useEffect, useState } from 'react';
import { session } from '../session/client.ts';
import { selectModule, useSession } from '../store/session.ts';
import type { CurrentLine } from './decorations.ts';

export const loadEditor = () => import('./code-editor.tsx');
const CodeEditor = lazy(loadEditor);

/** Until the source of `module` has come, that of the module before stays, so that a step does not flicker. */
function useSource(module: string) {
  const revision = useSession((state) => selectModule(module)(state)?.revision);
  const [loaded, setLoaded] = useState<{ module: string; source: Outcome<ModuleSource> }>();
  useEffect(() => {
    if (revision === undefined) return;
    let isCurrent = true;
    void session()
      .source(module)
      .then((source) => isCurrent && setLoaded({ module, source }));
    return () => {
      isCurrent = false;
    };
  }, [module, revision]);
  return loaded;
}

/** The code of a module with its breakpoints, and with the place of a process in it. */
export function CodeView({ module, current }: { module: string; current?: CurrentLine }) {
  const loaded = useSource(module);
  const [prefersReconstructed, setPrefersReconstructed] = useState(false);
  const loading = <div className="placeholder delayed">Loading the code…</div>;
  if (loaded === undefined) return loading;
  if (loaded.source.kind === 'refused') {
    const { title, detail } = loaded.source.problem;
    return (
      <div className="placeholder">
        <strong>{title}</strong>
        <p>{detail}</p>
      </div>
    );
  }
  const { file, reconstructed, executableLines } = loaded.source.value;
  const showsFile = file !== undefined && !(prefersReconstructed && file.differsAt !== undefined);
  return (
    <div className="code-view">
      {file?.differsAt !== undefined && (
        <div className="banner warning" role="alert">
          <TriangleAlert />
          <span>
            {file.name} does not match the .beam at line {file.differsAt}, so lines may be off. Recompile it, and open
            both again.
          </span>
          <button type="button" className="link-button" onClick={() => setPrefersReconstructed(showsFile)}>
            {showsFile ? 'Show the compiled code' : `Show ${file.name}`}
          </button>
        </div>
      )}
      <Suspense fallback={loading}>
        <CodeEditor
          module={loaded.module}
          text={showsFile ? file.text : reconstructed}
          executableLines={executableLines}
          current={loaded.module === module ? current : undefined}
        />
      </Suspense>
      {file === undefined && (
        <div className="banner footnote">
          <Info />
          <span className="truncated">
            Reconstructed from debug information. Open {loaded.module}.erl to see comments and macros.
          </span>
        </div>
      )}
    </div>
  );
}
