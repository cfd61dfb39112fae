// The text of each file that is being edited. Windows share it, and its undo history outlives them.
import type { Diagnostic } from '@beamscope/session';
import { editFile, session } from '../session/client.ts';
import { useSession } from '../store/session.ts';
import { languageOfFile } from './languages.ts';
import { editor, MarkerSeverity } from './monaco.ts';

const models = new Map<string, editor.ITextModel>();
let isFollowingSession = false;

/** `saved` is what to show until the session has said whether there is a draft. */
export function modelOf(name: string, saved: string): editor.ITextModel {
  const known = models.get(name);
  if (known) return known;
  const model = editor.createModel(saved, languageOfFile(name));
  model.updateOptions({ indentSize: languageOfFile(name) === 'elixir' ? 2 : 4, insertSpaces: true });
  model.onDidChangeContent(() => isFollowingSession || void editFile(name, model.getValue()));
  models.set(name, model);
  void followSession(name, model).then(() => mark(name, model));
  return model;
}

async function followSession(name: string, model: editor.ITextModel): Promise<void> {
  const version = model.getVersionId();
  const { draft, saved } = (await session().fileText(name)) ?? {};
  const text = draft ?? saved;
  const lines = (each: string) => each.replaceAll('\r\n', '\n');
  // What was typed meanwhile is newer than the answer.
  if (text === undefined || model.getVersionId() !== version || lines(text) === lines(model.getValue())) return;
  isFollowingSession = true;
  model.pushStackElement();
  model.pushEditOperations([], [{ range: model.getFullModelRange(), text }], () => null);
  model.pushStackElement();
  isFollowingSession = false;
}

function mark(name: string, model: editor.ITextModel): void {
  const own = useSession.getState().diagnostics.filter(({ file }) => file === name);
  editor.setModelMarkers(
    model,
    'compiler',
    own.map((diagnostic) => markerOf(diagnostic, model)),
  );
}

/** The compilers give a point, and the word or the line there is what is meant. */
function markerOf({ line, column, severity, message }: Diagnostic, model: editor.ITextModel): editor.IMarkerData {
  const lineNumber = Math.min(Math.max(line, 1), model.getLineCount());
  const startColumn = column || model.getLineFirstNonWhitespaceColumn(lineNumber) || 1;
  const token =
    /^(?:[?#:]?[\p{L}\d_@]+[?!]?|\S)/u.exec(model.getLineContent(lineNumber).slice(startColumn - 1))?.[0] ?? ' ';
  return {
    startLineNumber: lineNumber,
    endLineNumber: lineNumber,
    startColumn,
    endColumn: column ? startColumn + token.length : model.getLineMaxColumn(lineNumber),
    severity: severity === 'error' ? MarkerSeverity.Error : MarkerSeverity.Warning,
    message,
  };
}

useSession.subscribe((state, before) => {
  const areMarksNew = state.diagnostics !== before.diagnostics;
  if (!areMarksNew && state.files === before.files && state.run === before.run) return;
  for (const [name, model] of models) void followSession(name, model).then(() => areMarksNew && mark(name, model));
});
