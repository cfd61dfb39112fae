import './view-module.css';
import { Download } from 'lucide-react';
import { Suspense, useEffect, useState } from 'react';
import { downloadFile } from '../../actions/code.ts';
import { CodeEditor } from '../../editor/code-view.tsx';
import { languageOfFile } from '../../editor/languages.ts';
import { session } from '../../session/client.ts';
import { CompileButtons, Diagnostics, FileName } from './file-controls.tsx';

const NONE: readonly never[] = [];

/** A file that is no module's source: a header, a configuration, or a source that has not compiled yet. */
export function EditFile({ file }: { file: string }) {
  const [text, setText] = useState<string>();
  useEffect(() => {
    void session()
      .fileText(file)
      .then((found) => setText(found?.draft ?? found?.saved));
  }, [file]);
  return (
    <div className="window">
      <div className="code-toolbar">
        <FileName file={file} />
        <CompileButtons file={file} />
        <button type="button" className="icon-button" title="Download" onClick={() => downloadFile(file)}>
          <Download />
        </button>
      </div>
      <div className="code-view">
        {text !== undefined && (
          <Suspense>
            <CodeEditor
              language={languageOfFile(file)}
              text={text}
              file={file}
              executableLines={NONE}
              neighbours={NONE}
            />
          </Suspense>
        )}
      </div>
      <Diagnostics file={file} />
    </div>
  );
}
