import type { PidText, ProcessView } from '@beamscope/session';
import {
  ArrowDownToDot,
  ArrowUpFromDot,
  ChevronDown,
  ChevronsDown,
  type LucideIcon,
  Pause,
  Play,
  RedoDot,
  SkipForward,
} from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { memo } from 'react';
import { shortName } from '../../actions/cluster.ts';
import { describeKeys } from '../../commands/keys.ts';
import { MOVES, type Move, moveCommand, windowCommands } from '../../commands/process-menu.ts';
import { CommandMenu } from '../../controls/command-menu.tsx';
import { Glyph } from '../../controls/glyph.tsx';
import { showProcess } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { selectProcess, useSession } from '../../store/session.ts';
import { StepBack } from '../../time/step-back.tsx';

const BUTTONS: readonly { move: Move; Icon: LucideIcon; isWordless?: boolean }[] = [
  { move: 'continue', Icon: Play },
  { move: 'next', Icon: RedoDot },
  { move: 'step', Icon: ArrowDownToDot },
  { move: 'finish', Icon: ArrowUpFromDot },
  { move: 'stepInto', Icon: ChevronsDown, isWordless: true },
  { move: 'skip', Icon: SkipForward, isWordless: true },
  { move: 'stop', Icon: Pause, isWordless: true },
];

interface Props {
  readonly pid: PidText;
  readonly process: ProcessView | undefined;
  readonly isAlive: boolean;
  readonly hasButtons: boolean;
}

export const Toolbar = memo(function Toolbar({ pid, process, isAlive, hasButtons }: Props) {
  const status = process?.status ?? (isAlive ? 'idle' : 'exit');
  const description = describe(process, isAlive);
  return (
    <div className="toolbar">
      {hasButtons && (
        <>
          {BUTTONS.map(({ move, Icon, isWordless }) => {
            const { title, keys, disabled, run } = moveCommand(process, move);
            const hint = `${MOVES[move].explanation}${keys ? ` (${describeKeys(keys[0])})` : ''}`;
            return (
              <button
                key={move}
                type="button"
                className="button quiet"
                aria-label={isWordless ? title : undefined}
                title={isWordless ? `${title}\n${hint}` : hint}
                disabled={disabled}
                onClick={run}
              >
                <Glyph icon={Icon} />
                {!isWordless && title}
              </button>
            );
          })}
          <CommandMenu title="More commands" groups={() => windowCommands(pid)} />
          <StepBack pid={pid} hasPast={process !== undefined} />
        </>
      )}
      <span className="process-status" role="status">
        {process?.node && (
          <span className="tag" title={process.hasNoConnection ? `No connection to ${process.node}` : process.node}>
            {shortName(process.node)}
            {process.hasNoConnection && ', no_conn'}
          </span>
        )}
        <span className="status-dot" data-status={status} />
        <span className="truncated" title={description}>
          {description}
        </span>
      </span>
      {process?.orders.includes('timeout') && (
        <button
          type="button"
          className="button others"
          title={MOVES.timeout.explanation}
          onClick={moveCommand(process, 'timeout').run}
        >
          Time Out
        </button>
      )}
      <OtherStops pid={pid} />
    </div>
  );
});

function describe(process: ProcessView | undefined, isAlive: boolean): string {
  const willStop = process?.isStopping ? ', and will stop' : '';
  switch (process?.status) {
    case 'break':
      return `Stopped at ${process.placeName}, line ${process.place?.line}`;
    case 'running':
      return 'Running';
    case 'waiting':
      return `Waiting for a message${willStop}`;
    case 'exit':
      return process.crashedAt && process.information === 'normal'
        ? 'Exited after an exception'
        : `Exited: ${process.information}`;
    default:
      return isAlive ? `Outside debugged code${willStop && ', and will stop in it'}` : 'Exited';
  }
}

function OtherStops({ pid }: { pid: PidText }) {
  const others = useSession((state) => state.processes).filter(
    (other) => other.status === 'break' && other.pid !== pid,
  );
  const count = useSession((state) => state.stoppedCount - Number(selectProcess(pid)(state)?.status === 'break'));
  if (others.length === 0) return null;
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className="button others">
        {count.toLocaleString('en')} more stopped
        <ChevronDown />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu" align="end" sideOffset={4}>
          <DropdownMenu.Item className="menu-item" onSelect={() => session().continueAll()}>
            <Play />
            Continue all
          </DropdownMenu.Item>
          <DropdownMenu.Separator className="menu-separator" />
          {others.map((other) => (
            <DropdownMenu.Item key={other.pid} className="menu-item code" onSelect={() => showProcess(other.pid)}>
              {other.pid} {other.name}
              <kbd>{other.information}</kbd>
            </DropdownMenu.Item>
          ))}
          {count > others.length && <p className="empty">Monitor lists the rest.</p>}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
