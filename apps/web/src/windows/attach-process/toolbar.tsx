import type { Order, PidText, ProcessView } from '@beamscope/session';
import {
  ArrowDownToDot,
  ArrowUpFromDot,
  ChevronDown,
  type LucideIcon,
  Pause,
  Play,
  RedoDot,
  SkipForward,
} from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { ORDERS } from '../../commands/commands.ts';
import { describeKeys } from '../../commands/keys.ts';
import { showProcess } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { selectProcess, useSession } from '../../store/session.ts';

const BUTTONS: readonly [Order, LucideIcon][] = [
  ['continue', Play],
  ['next', RedoDot],
  ['step', ArrowDownToDot],
  ['finish', ArrowUpFromDot],
  ['skip', SkipForward],
  ['stop', Pause],
];

interface Props {
  readonly pid: PidText;
  readonly process: ProcessView | undefined;
  readonly isAlive: boolean;
}

export function Toolbar({ pid, process, isAlive }: Props) {
  const status = process?.status ?? (isAlive ? 'idle' : 'exit');
  return (
    <div className="toolbar">
      {BUTTONS.map(([order, Icon]) => {
        const { title, explanation, keys, when } = ORDERS[order];
        return (
          <button
            key={order}
            type="button"
            className="button quiet"
            title={keys ? `${explanation} (${describeKeys(keys[0])})` : explanation}
            disabled={!when.includes(status)}
            onClick={() => session().order(pid, order)}
          >
            <Icon />
            {title}
          </button>
        );
      })}
      <span className="process-status" role="status">
        <span className="status-dot" data-status={status} />
        <span className="truncated">{describe(process, isAlive)}</span>
      </span>
      <OtherStops pid={pid} />
    </div>
  );
}

function describe(process: ProcessView | undefined, isAlive: boolean): string {
  switch (process?.status) {
    case 'break':
      return `Stopped at ${process.place?.module}, line ${process.place?.line}`;
    case 'running':
      return 'Running';
    case 'waiting':
      return 'Waiting for a message';
    case 'exit':
      return `Exited: ${process.information}`;
    default:
      return isAlive ? 'Outside debugged code' : 'Exited';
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
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
