import { useEffect, useMemo, useRef, useState } from 'react';
import { editBreakpoint, toggleBreakpoint } from '../actions/breakpoints.ts';
import { demoteAlerts } from '../controls/live-regions.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import {
  breakpointDecoration,
  type CurrentLine,
  clauseAround,
  currentLineDecorations,
  hintDecoration,
} from './decorations.ts';
import { createEditor, editor, valueLookups } from './monaco.ts';

interface Props {
  readonly module: string;
  readonly text: string;
  readonly executableLines: readonly number[];
  readonly current: CurrentLine | undefined;
}

type Editor = editor.IStandaloneCodeEditor;

const { GUTTER_GLYPH_MARGIN, GUTTER_LINE_NUMBERS, GUTTER_LINE_DECORATIONS } = editor.MouseTargetType;

const gutterLineOf = ({ target }: editor.IEditorMouseEvent): number | undefined =>
  [GUTTER_GLYPH_MARGIN, GUTTER_LINE_NUMBERS, GUTTER_LINE_DECORATIONS].includes(target.type)
    ? target.position?.lineNumber
    : undefined;

export default function CodeEditor(props: Props) {
  const container = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<Editor>();
  useEffect(() => {
    const created = createEditor(container.current as HTMLElement, 'Code');
    demoteAlerts('.monaco-alert');
    setView(created);
    return () => created.dispose();
  }, []);
  return (
    <div ref={container} className="code-editor">
      {view && <Contents view={view} {...props} />}
    </div>
  );
}

/** Draws nothing itself: it keeps the editor in step with its props. */
function Contents({ view, module, text, executableLines, current }: Props & { view: Editor }) {
  const model = view.getModel() as editor.ITextModel;
  const [hoveredLine, setHoveredLine] = useState<number>();
  const allBreakpoints = useSession((state) => state.breakpoints);
  const lineToReveal = usePage((state) => state.lineToReveal);
  const decorations = useMemo(() => view.createDecorationsCollection(), [view]);

  useEffect(() => {
    model.setValue(text);
    // Reconstructed code starts with blank lines where the source had its licence.
    const blankLines = /^\n*/.exec(text)?.[0].length ?? 0;
    if (blankLines > 1) view.setScrollTop(view.getTopForLineNumber(blankLines));
  }, [view, model, text]);

  useEffect(() => {
    const noteCursor = () => usePage.setState({ cursor: { module, line: view.getPosition()?.lineNumber ?? 1 } });
    const listeners = [
      view.onMouseDown((event) => {
        const line = gutterLineOf(event);
        if (line !== undefined && event.event.leftButton) void toggleBreakpoint({ module, line });
      }),
      view.onContextMenu((event) => {
        const line = gutterLineOf(event);
        if (line === undefined) return;
        event.event.preventDefault();
        editBreakpoint({ module, line });
      }),
      view.onMouseMove((event) => setHoveredLine(gutterLineOf(event))),
      view.onMouseLeave(() => setHoveredLine(undefined)),
      view.onDidChangeCursorPosition(noteCursor),
      view.onDidFocusEditorText(noteCursor),
    ];
    return () => {
      for (const listener of listeners) listener.dispose();
    };
  }, [view, module]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: new text clears the decorations.
  useEffect(() => {
    const breakpoints = allBreakpoints.filter(
      ({ module: name, line }) => name === module && line <= model.getLineCount(),
    );
    // The hint shows where a click would put the breakpoint.
    const hint = hoveredLine && executableLines.find((line) => line >= hoveredLine);
    decorations.set([
      ...breakpoints.map(breakpointDecoration),
      ...(hint && !breakpoints.some(({ line }) => line === hint) ? [hintDecoration(hint)] : []),
      ...(current ? currentLineDecorations(model, current) : []),
    ]);
  }, [decorations, model, text, module, allBreakpoints, hoveredLine, executableLines, current]);

  useEffect(() => {
    valueLookups.set(model, async (variable, line) => {
      const binding = current?.bindings.find(({ label }) => label === variable);
      if (current === undefined || binding === undefined) return undefined;
      const { first, last } = clauseAround(model, current.line);
      return line >= first && line <= last ? session().longPreview(binding.handle) : undefined;
    });
  }, [model, current]);

  const currentLine = current?.line;
  // biome-ignore lint/correctness/useExhaustiveDependencies: new text loses the place.
  useEffect(() => (currentLine === undefined ? undefined : reveal(view, currentLine)), [view, currentLine, text]);

  const followsProcess = current !== undefined;
  useEffect(() => {
    if (lineToReveal?.module !== module || followsProcess) return;
    return reveal(view, lineToReveal.line);
  }, [view, module, lineToReveal, followsProcess]);

  return null;
}

/** A window that is behind another has no size, so the line is revealed again when it gets one. */
function reveal(view: Editor, lineNumber: number): () => void {
  const MARGIN = 2;
  const show = () =>
    view.revealLinesInCenterIfOutsideViewport(
      Math.max(lineNumber - MARGIN, 1),
      lineNumber + MARGIN,
      editor.ScrollType.Immediate,
    );
  view.setPosition({ lineNumber, column: 1 });
  show();
  let height = view.getLayoutInfo().height;
  const listener = view.onDidLayoutChange((layout) => {
    if (layout.height !== height) show();
    height = layout.height;
  });
  return () => listener.dispose();
}
