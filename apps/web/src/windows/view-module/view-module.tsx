import './view-module.css';
import type { ModuleView } from '@beamscope/session';
import { baseNameOf } from '@beamscope/session/paths';
import { Download, FlaskConical, Info, Layers } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { useEffect, useMemo, useState } from 'react';
import { downloadBeam, downloadFile, runTests, setDebugged, shortName } from '../../actions/code.ts';
import { SourceView, useSource } from '../../editor/code-view.tsx';
import { usePage } from '../../store/page.ts';
import { selectModule, useSession } from '../../store/session.ts';
import { ExampleHint } from '../example-hint.tsx';
import { CompileButtons, Diagnostics, FileName } from './file-controls.tsx';
import { Inside } from './inside.tsx';

export function ViewModule({ module }: { module: string }) {
  const view = useSession(selectModule(module));
  const [includedFile, chooseFile] = useIncludedFile(module);
  const [showsInside, setShowsInside] = useState(false);
  const [line, setLine] = useState<number>();
  const linked = useMemo(
    () => (showsInside && !includedFile ? { line, onChoose: setLine } : undefined),
    [showsInside, includedFile, line],
  );
  const loaded = useSource(module, { includedFile });
  const source = loaded?.source.kind === 'done' ? loaded.source.value : undefined;
  const file = source?.file?.isEditable ? source.file.name : undefined;
  return (
    <div className="window">
      <ExampleHint module={module} />
      <div className="code-toolbar">
        <FileName file={source?.file?.name ?? `${module}.beam`}>
          {source && source.includedFiles.length > 0 && (
            <select
              aria-label="File"
              value={includedFile ?? ''}
              onChange={({ target }) => chooseFile(target.value || undefined)}
            >
              <option value="">{view?.file ?? shortName(module)}</option>
              {source.includedFiles.map((path) => (
                <option key={path} value={path}>
                  {baseNameOf(path)}
                </option>
              ))}
            </select>
          )}
        </FileName>
        {file && <CompileButtons file={file} />}
        {view?.hasTests && (
          <button
            type="button"
            className="button quiet"
            title="Run its EUnit tests in the shell"
            onClick={() => runTests(view)}
          >
            <FlaskConical />
            Run tests
          </button>
        )}
        <button
          type="button"
          className="button quiet"
          title="The compiler's stages, and what the .beam file holds"
          aria-pressed={showsInside}
          onClick={() => setShowsInside(!showsInside)}
        >
          <Layers />
          Inside
        </button>
        <Downloads module={module} file={file ?? view?.file} />
      </div>
      {source && !source.whyDisassembled && <NotDebugged module={module} view={view} />}
      <div className="module-panes">
        <SourceView loaded={loaded} isEditable linked={source?.whyDisassembled ? undefined : linked} />
        {showsInside && (
          <Inside
            module={module}
            start={source && !source.whyDisassembled ? 'disassembly' : 'chunks'}
            sourceLine={line}
            onChoose={setLine}
          />
        )}
      </div>
      {file && <Diagnostics file={file} />}
    </div>
  );
}

/** The file in view, which is the user's choice until some line is to be shown. */
function useIncludedFile(module: string): [string | undefined, (file: string | undefined) => void] {
  const asked = usePage(({ lineToReveal }) => (lineToReveal?.module === module ? lineToReveal : undefined));
  const breakpoints = useSession((state) => state.breakpoints);
  const [file, setFile] = useState<string>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: only a new request changes the file.
  useEffect(() => {
    if (asked) setFile(breakpoints.find((each) => each.module === module && each.line === asked.line)?.included?.path);
  }, [asked]);
  return [file, setFile];
}

function NotDebugged({ module, view }: { module: string; view: ModuleView | undefined }) {
  if (view?.debugged) return null;
  return (
    <div className="banner hint">
      <Info />
      <span>This module runs compiled. A breakpoint makes it debugged.</span>
      <button type="button" className="link-button" onClick={() => setDebugged([module], true)}>
        Debug it now
      </button>
    </div>
  );
}

function Downloads({ module, file }: { module: string; file: string | undefined }) {
  return (
    <DropdownMenu.Root>
      <DropdownMenu.Trigger className="icon-button" title="Download">
        <Download />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu" align="end" sideOffset={4}>
          {file && (
            <DropdownMenu.Item className="menu-item" onSelect={() => downloadFile(file)}>
              {baseNameOf(file)}
            </DropdownMenu.Item>
          )}
          <DropdownMenu.Item className="menu-item" onSelect={() => downloadBeam(module)}>
            {module}.beam
          </DropdownMenu.Item>
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
