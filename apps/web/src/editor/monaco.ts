// Monaco with only the features that we use. Import this lazily: it is most of the page's weight.
import 'monaco-editor/features/bracketMatching/register.js';
import 'monaco-editor/features/clipboard/register.js';
import 'monaco-editor/features/codicon/register.js';
import 'monaco-editor/features/comment/register.js';
import 'monaco-editor/features/find/register.js';
import 'monaco-editor/features/gotoLine/register.js';
import 'monaco-editor/features/hover/register.js';
import 'monaco-editor/features/linesOperations/register.js';
import 'monaco-editor/features/multicursor/register.js';
import 'monaco-editor/features/wordOperations/register.js';
import 'monaco-editor/languages/definitions/elixir/register.js';
import EditorWorker from 'monaco-editor/editor/editor.worker.js?worker';
import { editor, languages, MarkerSeverity, Range } from 'monaco-editor/editor.js';
import { useTheme } from '../store/theme.ts';
import { disassemblyTokens } from './disassembly-language.ts';
import { erlangConfiguration, erlangTokens } from './erlang-language.ts';

self.MonacoEnvironment = { getWorker: () => new EditorWorker() };

languages.register({ id: 'erlang' });
languages.setLanguageConfiguration('erlang', erlangConfiguration);
languages.setMonarchTokensProvider('erlang', erlangTokens);
languages.register({ id: 'beam' });
languages.setMonarchTokensProvider('beam', disassemblyTokens);

/** Each view says for its own model what a variable, or a field of one, holds. */
export const valueLookups = new WeakMap<
  editor.ITextModel,
  (expression: string, line: number) => Promise<string | undefined>
>();

/** What stands before a field: `S#state.` in Erlang, `cart.` in Elixir. */
const OWNER = /(?:[\w@]+(?:#\w+)?\.)(?:\w+(?:#\w+)?\.)*$/;

languages.registerHoverProvider(['erlang', 'elixir', 'beam'], {
  async provideHover(model, { lineNumber, column }) {
    const word = model.getWordAtPosition({ lineNumber, column });
    const before = model.getLineContent(lineNumber).slice(0, (word?.startColumn ?? 1) - 1);
    const expression = `${OWNER.exec(before.slice(-200))?.[0] ?? ''}${word?.word}`;
    const value = word && (await valueLookups.get(model)?.(expression, lineNumber));
    if (!word || !value) return undefined;
    // The fence is longer than any run of backticks in the value, which stays text.
    const text = `${expression} = ${value}`;
    const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
    return {
      range: { startLineNumber: lineNumber, endLineNumber: lineNumber, ...word },
      contents: [{ value: `${fence}${model.getLanguageId()}\n${text}\n${fence}` }],
    };
  },
});

/** Monaco's names for Elixir's tokens, each with the one of Erlang's that it is coloured like. */
const ELIXIR_TOKENS = {
  constant: 'atom',
  type: 'record',
  identifier: 'variable',
  'variable.elixir': 'macro',
  operator: 'delimiter',
  punctuation: 'delimiter',
  sigil: 'string',
  regexp: 'string',
  'number.hex': 'number',
};

/** The editor takes its colours from the page's theme, so that there is one palette. */
function applyTheme(): void {
  const style = getComputedStyle(document.documentElement);
  // The build shortens colours such as #ffffff, and Monaco reads only the long form.
  const colour = (name: string) =>
    style
      .getPropertyValue(`--${name}`)
      .trim()
      .replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
  const tokens = [
    'comment',
    'keyword',
    'macro',
    'record',
    'string',
    'atom',
    'function',
    'variable',
    'number',
    'delimiter',
  ];
  editor.defineTheme('beamscope', {
    base: useTheme.getState().theme === 'dark' ? 'vs-dark' : 'vs',
    inherit: true,
    rules: [...tokens.map((token) => [token, token]), ...Object.entries(ELIXIR_TOKENS)].map(([token, like]) => ({
      token,
      foreground: colour(`code-${like}`),
    })),
    colors: {
      'editor.background': colour('surface'),
      'editor.foreground': colour('text'),
      'editor.lineHighlightBackground': `${colour('text')}0a`,
      'editor.lineHighlightBorder': '#00000000',
      'editorLineNumber.foreground': colour('text-faint'),
      'editorLineNumber.activeForeground': colour('text'),
      'editorWidget.background': colour('surface-raised'),
      'editorHoverWidget.border': colour('border-strong'),
      'scrollbarSlider.background': `${colour('text')}1c`,
      ...Object.fromEntries(
        [1, 2, 3].map((depth) => [`editorBracketHighlight.foreground${depth}`, colour('code-delimiter')]),
      ),
      'editorError.foreground': colour('danger'),
      'editorWarning.foreground': colour('stop'),
      'scrollbar.shadow': '#00000000',
    },
  });
  editor.setTheme('beamscope');
}

applyTheme();
useTheme.subscribe(applyTheme);
// Monaco measures characters once, and the font may come later.
document.fonts.addEventListener('loadingdone', () => editor.remeasureFonts());

export function createEditor(container: HTMLElement, ariaLabel: string): editor.IStandaloneCodeEditor {
  return editor.create(container, {
    language: 'erlang',
    ariaLabel,
    readOnly: true,
    domReadOnly: true,
    automaticLayout: true,
    glyphMargin: true,
    fontFamily: getComputedStyle(document.documentElement).getPropertyValue('--font-code'),
    fontSize: 12,
    lineHeight: 19,
    tabSize: 8,
    detectIndentation: false,
    lineNumbersMinChars: 3,
    lineDecorationsWidth: 14,
    selectOnLineNumbers: false,
    padding: { top: 8, bottom: 8 },
    minimap: { enabled: false },
    guides: { indentation: false },
    scrollBeyondLastLine: false,
    scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
    overviewRulerLanes: 0,
    overviewRulerBorder: false,
    renderLineHighlightOnlyWhenFocus: true,
    fixedOverflowWidgets: true,
    contextmenu: false,
    renderValidationDecorations: 'on',
  });
}

export { editor, MarkerSeverity, Range };
