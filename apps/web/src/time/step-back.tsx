import type { PidText, WayBack } from '@beamscope/session';
import { ChevronDown, UndoDot } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { memo } from 'react';
import { describeKeys } from '../commands/keys.ts';
import { goBack, goToOrigin, WAYS_BACK } from './actions.ts';

const OTHER_WAYS: readonly WayBack[] = ['into', 'out', 'toBreakpoint'];

/** `hasPast` says whether the process has run debugged code. */
export const StepBack = memo(function StepBack({ pid, hasPast }: { pid: PidText; hasPast: boolean }) {
  const { title, explanation, keys } = WAYS_BACK.over;
  return (
    <div className="ways-back">
      <button
        type="button"
        className="button quiet"
        title={`${explanation} (${describeKeys(keys[0])})`}
        disabled={!hasPast}
        onClick={() => goBack(pid, 'over')}
      >
        <UndoDot />
        {title}
      </button>
      <DropdownMenu.Root modal={false}>
        <DropdownMenu.Trigger className="icon-button" title="More ways into the past">
          <ChevronDown />
        </DropdownMenu.Trigger>
        <DropdownMenu.Portal>
          <DropdownMenu.Content className="menu" align="start" sideOffset={4}>
            {OTHER_WAYS.map((way) => (
              <DropdownMenu.Item
                key={way}
                className="menu-item"
                title={WAYS_BACK[way].explanation}
                disabled={!hasPast && way !== 'toBreakpoint'}
                onSelect={() => goBack(pid, way)}
              >
                {WAYS_BACK[way].title}
                <kbd>{describeKeys(WAYS_BACK[way].keys[0])}</kbd>
              </DropdownMenu.Item>
            ))}
            <DropdownMenu.Separator className="menu-separator" />
            <DropdownMenu.Item className="menu-item" onSelect={() => goToOrigin({ kind: 'process', pid })}>
              Go to Where It Was Spawned
            </DropdownMenu.Item>
          </DropdownMenu.Content>
        </DropdownMenu.Portal>
      </DropdownMenu.Root>
    </div>
  );
});
