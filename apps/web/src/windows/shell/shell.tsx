import './shell.css';
import type { NodeView, OutputPiece, ShellView } from '@beamscope/session';
import { CircleAlert, CirclePause, CircleStop, Plus } from 'lucide-react';
import { type MouseEvent, memo } from 'react';
import { shortName } from '../../actions/cluster.ts';
import { restartNode } from '../../actions/node.ts';
import { focusShell, interruptShell, startShell } from '../../actions/shell.ts';
import { useStickToEnd } from '../../controls/use-stick-to-end.ts';
import { showProcess } from '../../layout/windows.ts';
import { useOutput } from '../../store/output.ts';
import { usePage } from '../../store/page.ts';
import { selectShell, useSession } from '../../store/session.ts';
import { PidLink } from '../../terms/preview.tsx';
import { WithOutputOrigins } from '../../time/output-origin.tsx';
import { openDumpOfNode } from '../dump/actions.ts';
import { OutputText } from './output-text.tsx';
import { ShellInput } from './shell-input.tsx';

const useShell = (): ShellView | undefined => {
  const id = usePage((state) => state.shell);
  return useSession(selectShell(id));
};

const isRunning = (shell: ShellView | undefined): boolean =>
  shell?.evaluator !== undefined && shell.reading !== 'command';

export function Shell() {
  const shell = useShell();
  const id = shell?.id ?? 1;
  const output = useOutput((state) => state.pieces);
  const isBooting = useSession((state) => state.node.kind === 'booting');
  const scroller = useStickToEnd();
  return (
    <div className="window">
      {/* biome-ignore lint/a11y/noStaticElementInteractions: a click on empty space is a shortcut to the input. */}
      <div ref={scroller} className="shell" onMouseUp={focusUnlessChoosing}>
        <div>
          <WithOutputOrigins>
            <div role="log" aria-label="Shell output" className="shell-output">
              {output.map((piece) => (piece.shell ?? id) === id && <Piece key={piece.id} piece={piece} />)}
            </div>
          </WithOutputOrigins>
          {isBooting && <div className="output-notice">Starting Erlang…</div>}
          {shell?.language === 'elixir' && shell.prompt === '' && !shell.evaluator && (
            <div className="output-notice delayed">Starting IEx…</div>
          )}
          {shell?.typedAhead.map((text, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: the same line can be typed twice.
            <div key={index} className="typed-ahead delayed">
              {text} <span className="tag">waits for the running command</span>
            </div>
          ))}
          <ShellInput key={shell?.language ?? 'erlang'} id={id} shell={shell} />
        </div>
      </div>
      <ShellBanner shell={shell} />
    </div>
  );
}

function focusUnlessChoosing({ target }: MouseEvent): void {
  if (getSelection()?.isCollapsed && !(target as Element).closest('a, button')) focusShell();
}

/** The colours and cursor movements of a terminal, which would show as litter. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they begin with Escape.
const CONTROL_SEQUENCES = /\x1b\[[\d;?]*[A-Za-z]/g;

const Piece = memo(({ piece }: { piece: OutputPiece }) => (
  <span
    className={`output-${piece.kind}`}
    data-output={piece.kind === 'text' || piece.kind === 'log' ? piece.id : undefined}
  >
    <OutputText kind={piece.kind} text={piece.text.replace(CONTROL_SEQUENCES, '')} />
  </span>
));

function ShellBanner({ shell }: { shell: ShellView | undefined }) {
  const node = useSession((state) => state.node);
  const processes = useSession((state) => state.processes);
  const stopped = processes.filter(({ status }) => status === 'break');
  if (node.kind === 'halted' || node.kind === 'failed')
    return (
      <div className="banner problem" role="alert">
        <CircleAlert />
        <span>
          {node.kind === 'failed'
            ? `${node.problem.title}. ${node.problem.detail}`
            : `The node has halted${node.slogan ? `: ${node.slogan.slice(0, 200)}` : ''}. A restart keeps your files and breakpoints.`}
        </span>
        {node.kind === 'halted' && node.slogan !== undefined && (
          <button type="button" className="link-button" onClick={openDumpOfNode}>
            Open the crash dump
          </button>
        )}
        <button type="button" className="link-button" onClick={() => restartNode()}>
          Restart
        </button>
      </div>
    );
  const { pid, crashedAt } = processes.find((each) => each.pid === shell?.evaluator) ?? {};
  if (pid && crashedAt && !isRunning(shell))
    return (
      <div className="banner problem">
        <CircleAlert />
        <span>
          The command failed at {crashedAt.module}, line {crashedAt.line}.
        </span>
        <button type="button" className="link-button" onClick={() => showProcess(pid)}>
          See why
        </button>
      </div>
    );
  const own = stopped.find((each) => each.pid === pid);
  const process = own ?? stopped.at(0);
  if (!isRunning(shell) || process === undefined) return null;
  return (
    <div className="banner stopped delayed">
      <CirclePause />
      <span>
        {own ? 'This command is stopped in ' : 'This command has not returned. A process is stopped: '}
        <PidLink pid={process.pid} /> at {process.placeName}, line {process.place?.line}.
      </span>
      <button type="button" className="link-button" onClick={() => startShell(shell?.language)}>
        Open another shell
      </button>
    </div>
  );
}

function titleOf(
  { id, language, node, remote }: ShellView,
  shells: readonly ShellView[],
  nodes: readonly NodeView[],
): string {
  if (remote !== undefined) return remote;
  const title = `${language === 'elixir' ? 'IEx' : 'Shell'} ${id}`;
  if (nodes.length < 2) return title;
  const name = shortName(nodes.find((each) => each.id === node)?.name ?? '');
  return shells.some((other) => other.node === node && other.id < id) ? `${name}, ${title}` : name;
}

/** Sits beside the window's tab, where it takes no room from the transcript. */
export function ShellActions() {
  const shells = useSession((state) => state.shells);
  const nodes = useSession((state) => state.cluster.nodes);
  const current = useShell();
  const hasElixir = useSession((state) => state.hasElixir);
  return (
    <div className="shell-actions">
      {shells.length > 1 &&
        shells.map((shell) => (
          <button
            key={shell.id}
            type="button"
            className="button quiet"
            aria-pressed={shell === current}
            onClick={() => {
              usePage.setState({ shell: shell.id });
              focusShell();
            }}
          >
            {isRunning(shell) && <span className="status-dot" data-status="running" />}
            {titleOf(shell, shells, nodes)}
          </button>
        ))}
      <button type="button" className="button quiet" onClick={() => startShell()}>
        <Plus />
        New shell
      </button>
      {hasElixir && (
        <button
          type="button"
          className="button quiet"
          title="Start Elixir's shell"
          onClick={() => startShell('elixir')}
        >
          <Plus />
          IEx
        </button>
      )}
      <button
        type="button"
        className="button quiet"
        title="End the running command (Ctrl+C)"
        disabled={!isRunning(current)}
        onClick={interruptShell}
      >
        <CircleStop />
        Interrupt
      </button>
    </div>
  );
}
