import { Dialog } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { closeDialog } from '../store/page.ts';

interface Props {
  readonly title: string;
  readonly className?: string;
  /** The element to start on, when it is not the first. */
  readonly initialFocus?: () => HTMLElement | null;
  /** For a dialog that the page's store does not hold. */
  readonly onClose?: () => void;
  readonly children: ReactNode;
}

export function Modal({ title, className = '', initialFocus, onClose = closeDialog, children }: Props) {
  const [opener] = useState(document.activeElement);
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="overlay" />
        <Dialog.Content
          className={`dialog ${className}`}
          aria-describedby={undefined}
          onOpenAutoFocus={(event) => {
            if (initialFocus === undefined) return;
            event.preventDefault();
            initialFocus()?.focus();
          }}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
          }}
        >
          <Dialog.Title>{title}</Dialog.Title>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
