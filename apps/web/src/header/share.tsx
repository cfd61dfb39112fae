import type { Outcome } from '@beamscope/session';
import { Check, Copy, Link, LoaderCircle } from 'lucide-react';
import { Popover } from 'radix-ui';
import { useEffect, useState } from 'react';
import { copyText } from '../actions/clipboard.ts';
import { makeLink } from '../actions/links.ts';
import { closeDialog, openDialog, usePage } from '../store/page.ts';

/** Chromium opens no longer address. */
const BROWSER_LIMIT = 2 * 2 ** 20;
/** Chat and mail programs begin to cut links at about this length. */
const COMFORTABLE_LENGTH = 8000;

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

function SharedLink() {
  const [link, setLink] = useState<Outcome<string>>();
  const [isCopied, setCopied] = useState(false);
  useEffect(() => {
    void makeLink().then(async (made) => {
      setLink(made);
      if (made.kind === 'done') setCopied(await copyText(made.value));
    });
  }, []);

  if (link === undefined)
    return (
      <p className="activity">
        <LoaderCircle className="spinner" /> Making the link
      </p>
    );
  if (link.kind === 'refused')
    return (
      <p className="field-problem" role="alert">
        <strong>{link.problem.title}.</strong> {link.problem.detail}
      </p>
    );
  const { length } = link.value;
  return (
    <>
      <h2>Share this moment</h2>
      <p>The link opens the same files and breakpoints, stopped at the same place with the same values.</p>
      <div className="share-row">
        <input
          className="input code"
          aria-label="Share link"
          readOnly
          value={link.value}
          onFocus={({ target }) => target.select()}
        />
        <button type="button" className="button" onClick={async () => setCopied(await copyText(link.value))}>
          {isCopied ? <Check /> : <Copy />}
          {isCopied ? 'Copied' : 'Copy'}
        </button>
      </div>
      <p className="fine-print">
        {length.toLocaleString('en')} characters. It contains your code and everything that you typed, and no server
        sees it.
        {length > COMFORTABLE_LENGTH && ' Some chat programs cut a link this long; send it in a text file there.'}
      </p>
      {length > BROWSER_LIMIT && (
        <p className="field-problem" role="alert">
          This link is too long for a browser to open. Start a new session with fewer files.
        </p>
      )}
    </>
  );
}
