import './editor.css';
import type { ModuleSource, Outcome, Problem, SourceChoice } from '@beamscope/session';
import { Info, TriangleAlert } from 'lucide-react';
import { Suspense, useEffect, useState } from 'react';
import { compileFile } from '../actions/code.ts';
import { lazily } from '../controls/lazily.ts';
import { session } from '../session/client.ts';
import { selectModule, useSession } from '../store/session.ts';
import type { LinkedLine } from './code-editor.tsx';
import type { CurrentLine } from './decorations.ts';

export const loadEditor = () => import('./code-editor.tsx');
export const CodeEditor = lazily(loadEditor);

export interface LoadedSource extends SourceChoice {
  readonly module: string;
  readonly source: Outcome<ModuleSource>;
}

/** Until the source of `module` has come, that of the module before stays, so that a step does not flicker. */
export function useSource(module: string, { includedFile, isOld }: SourceChoice): LoadedSource | undefined {
  const revision = useSession((state) => selectModule(module)(state)?.revision);
  const isReady = useSession(({ node }) => node.kind !== 'booting' && node.kind !== 'replaying');
  const [loaded, setLoaded] = useState<LoadedSource>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: new code has a new source.
  useEffect(() => {
    if (!isReady) return;
    let isCurrent = true;
    void session()
      .source(module, { includedFile, isOld })
      .then((source) => isCurrent && setLoaded({ module, includedFile, isOld, source }));
    return () => {
      isCurrent = false;
    };
  }, [module, includedFile, isOld, revision, isReady]);
  return loaded;
}

/** The code of a module with its breakpoints, and with the place of a process in it. */
export function CodeView({ module, current, ...choice }: { module: string; current?: CurrentLine } & SourceChoice) {
  const loaded = useSource(module, choice);
  const isAsked =
    loaded?.module === module && loaded.includedFile === choice.includedFile && loaded.isOld === choice.isOld;
  return <SourceView loaded={loaded} current={isAsked ? current : undefined} />;
}

interface SourceViewProps {
  readonly loaded: LoadedSource | undefined;
  readonly current?: CurrentLine;
  /** A view that follows a process shows the text that runs, and so is not. */
  readonly isEditable?: boolean;
  readonly linked?: LinkedLine;
}

export function SourceView({ loaded, current, isEditable = false, linked }: SourceViewProps) {
  const [prefersReconstructed, setPrefersReconstructed] = useState(false);
  const loading = <div className="placeholder delayed">Loading the code…</div>;
  if (loaded === undefined) return loading;
  if (loaded.source.kind === 'refused')
    return (
      <div className="code-view">
        <WithoutSource module={loaded.module} problem={loaded.source.problem} />
      </div>
    );
  const { file, reconstructed, language, executableLines, neighbours, whyDisassembled } = loaded.source.value;
  const showsFile = file !== undefined && !(prefersReconstructed && file.differsAt !== undefined);
  const footnote = footnoteOf(loaded, loaded.source.value, isEditable);
  return (
    <div className="code-view">
      {whyDisassembled && isEditable && <WithoutSource module={loaded.module} problem={whyDisassembled} />}
      {file?.differsAt !== undefined && (
        <div className="banner warning" role="alert">
          <TriangleAlert />
          <span>
            {file.name} does not match the .beam at line {file.differsAt}, so lines may be off.
          </span>
          <button type="button" className="link-button" onClick={() => compileFile(file.name)}>
            Recompile
          </button>
          <button type="button" className="link-button" onClick={() => setPrefersReconstructed(showsFile)}>
            {showsFile ? 'Show the compiled code' : `Show ${file.name}`}
          </button>
        </div>
      )}
      <Suspense fallback={loading}>
        <CodeEditor
          module={loaded.module}
          language={whyDisassembled ? 'beam' : language}
          text={showsFile ? file.text : (reconstructed ?? '')}
          file={isEditable && showsFile && file.isEditable ? file.name : undefined}
          lineBase={loaded.source.value.lineBase}
          executableLines={executableLines}
          neighbours={neighbours}
          current={current}
          linked={linked}
        />
      </Suspense>
      {footnote && (
        <div className="banner footnote">
          <Info />
          <span className="truncated">{footnote}</span>
        </div>
      )}
    </div>
  );
}

function footnoteOf(
  { module, includedFile, isOld }: LoadedSource,
  { file, language, whyDisassembled }: ModuleSource,
  isEditable: boolean,
): string | undefined {
  if (whyDisassembled)
    return 'Breakpoints and steps go by instruction. In an expression, the registers are X0, Y0 and Fr0.';
  const lacking = includedFile?.replace(/.*\//, '') ?? (language === 'elixir' ? 'its .ex file' : `${module}.erl`);
  if (file === undefined) return `Reconstructed from debug information. Open ${lacking} to see comments and macros.`;
  if (isOld)
    return `The version before the last compile, which this process runs until it next calls ${module} by name.`;
  return includedFile && !isEditable ? `${file.name}, which ${module} includes.` : undefined;
}

function WithoutSource({ module, problem }: { module: string; problem: Problem }) {
  const file = useSession((state) => selectModule(module)(state)?.file);
  return (
    <div className="banner warning">
      <TriangleAlert />
      <span>
        <strong>{problem.title}.</strong> {file ? `Its source is here, and can be compiled with it.` : problem.detail}
      </span>
      {file && (
        <button type="button" className="link-button" onClick={() => compileFile(file)}>
          Recompile {file.replace(/.*\//, '')}
        </button>
      )}
    </div>
  );
}
