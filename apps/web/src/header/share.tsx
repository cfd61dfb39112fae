import { Link } from 'lucide-react';
import { Popover } from 'radix-ui';
import { useState } from 'react';
import { closeDialog, openDialog, usePage } from '../store/page.ts';
import { SharedLink } from './shared-link.tsx';

export function Share() {
  const isOpen = usePage((state) => state.dialog?.kind === 'share');
  const [requestCount, setRequestCount] = useState(0);
  const closeIfOpen = () => usePage.getState().dialog?.kind === 'share' && closeDialog();
  return (
    <Popover.Root open={isOpen} onOpenChange={(open) => open || closeIfOpen()}>
      <Popover.Anchor asChild>
        <button
          type="button"
          className="button primary"
          aria-haspopup="dialog"
          aria-expanded={isOpen}
          onClick={() => {
            setRequestCount(requestCount + 1);
            openDialog({ kind: 'share' });
          }}
        >
          <Link />
          Share
        </button>
      </Popover.Anchor>
      <Popover.Portal>
        <Popover.Content className="popover share" align="end" sideOffset={8} aria-label="This session as a link">
          <SharedLink key={requestCount} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
