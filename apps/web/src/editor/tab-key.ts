import type { editor } from 'monaco-editor/editor.js';

/**
 * Tab indents once the user has clicked or pressed another key in the editor, and until Escape. Otherwise it moves
 * the focus, so that going through the page neither ends in the editor nor changes the code.
 */
export function letTabPass(view: editor.IStandaloneCodeEditor): void {
  let passes = true;
  // Monaco's own option for this would reset the indentation of every model when it changes.
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Tab' && passes) event.stopPropagation();
    else if (event.key !== 'Shift') passes = event.key === 'Escape';
  };
  const container = view.getContainerDomNode();
  container.addEventListener('keydown', onKeyDown, { capture: true });
  view.onDidDispose(() => container.removeEventListener('keydown', onKeyDown, { capture: true }));
  view.onDidBlurEditorText(() => {
    passes = true;
  });
  view.onMouseDown(() => {
    passes = false;
  });
}
