import type { ModuleLines, Place } from '@beamscope/session';
import { useCallback, useEffect, useMemo, useState } from 'react';
import { editBreakpoint, toggleBreakpoint } from '../actions/breakpoints.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { useCountsInGutter } from '../time/use-line-counts.ts';
import {
  breakpointDecoration,
  type CurrentLine,
  clauseAround,
  currentLineDecorations,
  hintDecoration,
} from './decorations.ts';
import { modelOf } from './file-models.ts';
import { type EditorLanguage, syntaxOf } from './languages.ts';
import { editor, valueLookups } from './monaco.ts';
import { useDraftLines } from './use-draft-lines.ts';
import { type Editor, hideBlankRuns, reveal, useEditor, wholeLine } from './use-editor.ts';

/** A line that another view marks too, and that follows the cursor. */
export interface LinkedLine {
  readonly line: number | undefined;
  readonly onChoose: (line: number) => void;
}

interface Props {
  /** A file that has no module has no breakpoints. */
  readonly module?: string;
  readonly language: EditorLanguage;
  /** That of the code that runs. */
  readonly text: string;
  /** The session's file that typing edits. Without one the view is read-only. */
  readonly file?: string;
  readonly lineBase?: number;
  readonly executableLines: readonly number[];
  readonly neighbours: readonly ModuleLines[];
  readonly current?: CurrentLine;
  readonly linked?: LinkedLine;
}

const { GUTTER_GLYPH_MARGIN, GUTTER_LINE_NUMBERS, GUTTER_LINE_DECORATIONS } = editor.MouseTargetType;

const gutterLineOf = ({ target }: editor.IEditorMouseEvent): number | undefined =>
  [GUTTER_GLYPH_MARGIN, GUTTER_LINE_NUMBERS, GUTTER_LINE_DECORATIONS].includes(target.type)
    ? target.position?.lineNumber
    : undefined;

export default function CodeEditor(props: Props) {
  const [container, view] = useEditor('Code');
  const model = useModel(view, props);
  return (
    <div ref={container} className="code-editor">
      {view && model && <Contents key={model.id} view={view} model={model} {...props} />}
    </div>
  );
}

/** The model that the editor shows, once that is the one for these props. */
function useModel(view: Editor | undefined, { file, text, language }: Props): editor.ITextModel | undefined {
  const [shown, setShown] = useState<{ model: editor.ITextModel; key: string }>();
  const key = file === undefined ? `text ${text}` : `file ${file}`;
  // biome-ignore lint/correctness/useExhaustiveDependencies: the model of a file follows the session by itself.
  useEffect(() => {
    if (view === undefined) return;
    const model = file === undefined ? editor.createModel(text, language) : modelOf(file, text);
    // Colouring brackets only shows up those that are unpaired, and parses the text as the lines are painted.
    const bracketColorizationOptions = { enabled: file !== undefined, independentColorPoolPerBracketType: false };
    model.updateOptions({ tabSize: 8, bracketColorizationOptions });
    view.setModel(model);
    view.updateOptions({ readOnly: file === undefined, domReadOnly: file === undefined });
    if (file === undefined) hideBlankRuns(view, text);
    setShown({ model, key });
    return () => (file === undefined ? model.dispose() : undefined);
  }, [view, key, language]);
  return shown?.key === key && !shown.model.isDisposed() ? shown.model : undefined;
}

/** Draws nothing itself: it keeps the editor in step with its props. */
function Contents(props: Props & { view: Editor; model: editor.ITextModel }) {
  const { view, model, module, text, file, lineBase = 0, executableLines, neighbours, current, linked } = props;
  const [hoveredLine, setHoveredLine] = useState<number>();
  const allBreakpoints = useSession((state) => state.breakpoints);
  const lineToReveal = usePage((state) => state.lineToReveal);
  const textToReveal = usePage((state) => state.textToReveal);
  const decorations = useMemo(() => view.createDecorationsCollection(), [view]);
  const { toShown, toCompiled } = useDraftLines(model, text);
  useEffect(() => () => decorations.clear(), [decorations]);

  const shownAt = useCallback(
    (other: string, line: number) =>
      other === module || neighbours.some((each) => each.module === other) ? toShown(line - lineBase) : undefined,
    [module, neighbours, lineBase, toShown],
  );
  useCountsInGutter(view, shownAt);

  // A file of Elixir may hold several modules.
  const stops = useMemo(
    () =>
      [...(module === undefined ? [] : [{ module, executableLines }]), ...neighbours]
        .flatMap((each) => each.executableLines.map((line) => ({ module: each.module, line })))
        .sort((left, right) => left.line - right.line),
    [module, executableLines, neighbours],
  );

  useEffect(() => {
    const placeAt = (shown: number | undefined): Place | undefined => {
      if (shown === undefined || module === undefined) return undefined;
      const line = toCompiled(shown);
      return { module: stops.find((stop) => stop.line >= line)?.module ?? module, line: lineBase + line };
    };
    const noteCursor = () => usePage.setState({ cursor: placeAt(view.getPosition()?.lineNumber ?? 1) });
    const listeners = [
      view.onMouseDown((event) => {
        const place = placeAt(gutterLineOf(event));
        if (place && event.event.leftButton) void toggleBreakpoint(place);
      }),
      view.onContextMenu((event) => {
        const place = placeAt(gutterLineOf(event));
        if (place === undefined) return;
        event.event.preventDefault();
        editBreakpoint(place);
      }),
      view.onMouseMove((event) => setHoveredLine(gutterLineOf(event))),
      view.onMouseLeave(() => setHoveredLine(undefined)),
      view.onDidChangeCursorPosition(({ position }) => {
        noteCursor();
        if (view.hasTextFocus()) linked?.onChoose(toCompiled(position.lineNumber));
      }),
      view.onDidFocusEditorText(() => {
        noteCursor();
        usePage.setState({ editedFile: file });
      }),
      view.onDidBlurEditorText(() => usePage.setState({ editedFile: undefined })),
    ];
    return () => {
      for (const listener of listeners) listener.dispose();
    };
  }, [view, module, file, lineBase, stops, toCompiled, linked]);

  useEffect(() => {
    const modules = [module, ...neighbours.map((each) => each.module)];
    const breakpoints = allBreakpoints
      .filter((each) => modules.includes(each.module) && each.line > lineBase)
      .map((each) => ({ ...each, line: toShown(each.line - lineBase) }))
      .filter(({ line }) => line <= model.getLineCount());
    // The hint shows where a click would put the breakpoint.
    const hint = hoveredLine && stops.map(({ line }) => toShown(line)).find((line) => line >= hoveredLine);
    decorations.set([
      ...breakpoints.map(breakpointDecoration),
      ...(hint && !breakpoints.some(({ line }) => line === hint) ? [hintDecoration(hint)] : []),
      ...(current ? currentLineDecorations(model, current) : []),
      ...(linked?.line ? [wholeLine(toShown(linked.line), 'line-linked')] : []),
    ]);
  }, [decorations, model, module, neighbours, lineBase, allBreakpoints, hoveredLine, stops, current, linked, toShown]);

  useEffect(() => {
    valueLookups.set(model, async (expression, line) => {
      const [written] = expression.split(/[#.]/);
      const variable = syntaxOf(model).nameOf?.(written) ?? written;
      const binding = current?.bindings.find(({ label }) => label === variable);
      if (current === undefined || binding === undefined) return undefined;
      const { first, last } = clauseAround(model, current.line);
      if (line < first || line > last) return undefined;
      return expression === written ? session().longPreview(binding.handle) : current.evaluate(expression);
    });
  }, [model, current]);

  const currentLine = current?.line;
  useEffect(() => (currentLine === undefined ? undefined : reveal(view, currentLine)), [view, currentLine]);

  const followsProcess = current !== undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: typing must not take the cursor back there.
  useEffect(() => {
    if (lineToReveal === undefined || lineToReveal.module !== module || followsProcess) return;
    const { line } = lineToReveal;
    // A stacktrace names a line of the source, which a disassembly has in a `line` instruction.
    const isOfSource = props.language === 'beam' && line < lineBase;
    const shown = isOfSource ? text.split('\n').findIndex((row) => row.endsWith(`:${line}`)) + 1 : line - lineBase;
    return reveal(view, toShown(shown));
  }, [view, module, lineToReveal, followsProcess]);

  useEffect(() => {
    if (textToReveal === undefined || textToReveal.file !== file) return;
    reveal(view, textToReveal.line, textToReveal.column)();
    view.focus();
    usePage.setState({ textToReveal: undefined });
  }, [view, file, textToReveal]);

  const linkedLine = linked?.line;
  useEffect(() => {
    if (linkedLine !== undefined && !view.hasTextFocus()) view.revealLineInCenterIfOutsideViewport(toShown(linkedLine));
  }, [view, linkedLine, toShown]);

  return null;
}
