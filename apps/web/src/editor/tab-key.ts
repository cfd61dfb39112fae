import type { editor } from 'monaco-editor/editor.js';

/**
 * Tab indents once the user has clicked or pressed another key in the editor, and until Escape. Otherwise it moves
 * the focus, so that going through the page neither ends in the editor nor changes the code.
 */
export function letTabPass(view: editor.IStandaloneCodeEditor): void {
  const passes = (tabFocusMode: boolean) => {
    if (view.getRawOptions().tabFocusMode !== tabFocusMode) view.updateOptions({ tabFocusMode });
  };
  passes(true);
  view.onDidBlurEditorText(() => passes(true));
  view.onMouseDown(() => passes(false));
  view.onKeyDown(({ browserEvent: { key } }) => ['Tab', 'Shift'].includes(key) || passes(key === 'Escape'));
}
