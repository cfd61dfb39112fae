import type { Diagnostic } from '@beamscope/session';
import { CircleAlert, Hammer, LoaderCircle, TriangleAlert, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { compileFile, revertFile, showFile } from '../../actions/code.ts';
import { describeKeys } from '../../commands/keys.ts';
import { useSession } from '../../store/session.ts';

const useIsEdited = (file: string): boolean =>
  useSession((state) => state.files.some(({ name, edited }) => edited && name === file));

/** A child takes the place of the name. */
export function FileName({ file, children }: { file: string; children?: ReactNode }) {
  const isEdited = useIsEdited(file);
  return (
    <span className="file-name">
      {children || (
        <span className="truncated" title={file}>
          {file}
        </span>
      )}
      {isEdited && (
        <span className="tag edited" title="The node runs the code as it was last compiled.">
          edited
        </span>
      )}
    </span>
  );
}

export function CompileButtons({ file }: { file: string }) {
  const isEdited = useIsEdited(file);
  const isNew = useSession((state) => state.files.some(({ name, revision }) => name === file && revision === 0));
  const isCompiling = useSession((state) => state.progress?.canBeCancelled === true);
  const isCode = /\.(?:erl|hrl|ex)$/.test(file);
  return (
    <>
      {isEdited && (
        <button
          type="button"
          className="button quiet"
          title={isNew ? 'Delete this new file' : 'Go back to the text that runs'}
          onClick={() => revertFile(file)}
        >
          <Undo2 />
          {isNew ? 'Discard' : 'Revert'}
        </button>
      )}
      <button
        type="button"
        className={`button quiet ${isEdited ? 'due' : ''}`}
        title={`${isCode ? 'Compile it and load the new code' : "Put it on the node's disk"} (${describeKeys('Mod+S')})`}
        aria-busy={isCompiling}
        onClick={() => isCompiling || compileFile(file)}
      >
        {isCompiling ? <LoaderCircle className="spinner" /> : <Hammer />}
        {isCode ? 'Compile' : 'Save'}
      </button>
    </>
  );
}

const placeOf = ({ line, column }: Diagnostic): string =>
  line === 0 ? '' : column === 0 ? `${line}` : `${line}:${column}`;

/** What the compiler said of a file, errors first. */
export function Diagnostics({ file }: { file: string }) {
  const own = useSession((state) => state.diagnostics).filter((each) => each.file === file);
  const isLoaded = useSession((state) => state.files.some(({ name, hasModules }) => hasModules && name === file));
  const isEdited = useIsEdited(file);
  const errors = own.filter(({ severity }) => severity === 'error');
  if (own.length === 0) return null;
  return (
    <section className="diagnostics" aria-label="Errors and warnings">
      {errors.length > 0 && (
        // A file that fails when it is opened has had its alert.
        <p role={isEdited ? 'alert' : undefined} className="failure">
          {errors.length === 1 ? '1 error' : `${errors.length} errors`}.
          {isLoaded && ' The node still runs the last version that compiled.'}
        </p>
      )}
      <ul>
        {[...errors, ...own.filter((each) => !errors.includes(each))].map((each) => (
          <li key={`${placeOf(each)} ${each.message}`} data-severity={each.severity}>
            <button type="button" title={each.message} onClick={() => showFile(file, each.line, each.column)}>
              {each.severity === 'error' ? <CircleAlert aria-label="Error" /> : <TriangleAlert aria-label="Warning" />}
              <span className="diagnostic-place">{placeOf(each)}</span>
              <span className="truncated">{each.message}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
