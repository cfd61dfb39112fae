// Commands for the code that is in view.
const SHOWN_CODE = '.code-editor';

const inView = (within: ParentNode | null): Element | undefined =>
  [...(within?.querySelectorAll(SHOWN_CODE) ?? [])].find((element) => element.checkVisibility());

/** That of the window in use, or else any. */
const codeInUse = (): Element | undefined => inView(document.querySelector('.dv-active-group')) ?? inView(document);

export const isCodeInView = (): boolean => codeInUse() !== undefined;

async function editorIn(container: Element | undefined) {
  const { editor } = await import('../editor/monaco.ts');
  return editor.getEditors().find((each) => container?.contains(each.getContainerDomNode()));
}

async function trigger(action: string): Promise<void> {
  const view = await editorIn(codeInUse());
  view?.focus();
  view?.trigger('menu', action, undefined);
}

export const goToLine = (): Promise<void> => trigger('editor.action.gotoLine');

export const search = (): Promise<void> => trigger('actions.find');

export async function revealLine(window: Element | null, line: number): Promise<void> {
  (await editorIn(inView(window)))?.revealLineInCenter(line);
}
