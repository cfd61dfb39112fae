import type { SharedLink as Link, LinkPart, Outcome } from '@beamscope/session';
import { Check, Copy, Download, LoaderCircle, TriangleAlert } from 'lucide-react';
import { useEffect, useState } from 'react';
import { copyText } from '../actions/clipboard.ts';
import { download } from '../actions/download.ts';
import { linkTo } from '../actions/links.ts';
import { currentFocus } from '../layout/windows.ts';
import { fragmentFor, SESSION_EXTENSION, webAddress } from '../saved/session-file.ts';
import { session } from '../session/client.ts';

/** Chromium opens no longer address. */
const BROWSER_LIMIT = 2 * 2 ** 20;
/** Chat and mail programs begin to cut links at about this length. */
const COMFORTABLE_LENGTH = 8000;
const TYPING_MILLISECONDS = 250;
const LONGEST_NOTE = 2000;

const inDigits = (count: number): string => count.toLocaleString('en');

export function SharedLink() {
  const [note, setNote] = useState<string>();
  const [made, setMade] = useState<{ note: string | undefined; link: Outcome<Link> }>();
  const [copied, setCopied] = useState<string>();
  useEffect(() => {
    let isWanted = true;
    const make = async () => {
      const link = await session().share(currentFocus(), note);
      if (!isWanted) return;
      setMade({ note, link });
      const address = link.kind === 'done' ? linkTo(link.value.fragment) : '';
      if (address !== '' && address.length <= BROWSER_LIMIT && (await copyText(address))) setCopied(address);
    };
    const timer = setTimeout(make, note === undefined ? 0 : TYPING_MILLISECONDS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [note]);

  if (made === undefined)
    return (
      <p className="activity">
        <LoaderCircle className="spinner" /> Making the link
      </p>
    );
  const { link } = made;
  if (link.kind === 'refused')
    return (
      <p className="field-problem" role="alert">
        <strong>{link.problem.title}.</strong> {link.problem.detail}
      </p>
    );
  const { fragment, parts, realNodes } = link.value;
  const address = linkTo(fragment);
  const isCurrent = made.note === note;
  const isCopied = isCurrent && copied === address;
  return (
    <>
      <h2>Share this moment</h2>
      <p>The link opens right here, with the same values and the whole history behind it.</p>
      {realNodes.length > 0 && (
        <p className="banner warning" role="alert">
          <TriangleAlert />
          <span>It includes all that {realNodes.join(' and ')} sent to this page, which may be private.</span>
        </p>
      )}
      {address.length > BROWSER_LIMIT ? (
        <p className="field-problem" role="alert">
          This session is too long for a browser to open as a link. Send it as a session file.
        </p>
      ) : (
        <div className="share-row">
          <input
            className="input code"
            aria-label="Share link"
            readOnly
            value={address}
            onFocus={({ target }) => target.select()}
          />
          <button
            type="button"
            className="button"
            disabled={!isCurrent}
            onClick={async () => (await copyText(address)) && setCopied(address)}
          >
            {isCopied ? <Check /> : <Copy />}
            {isCopied ? 'Copied' : 'Copy'}
          </button>
        </div>
      )}
      <input
        className="input"
        aria-label="Note"
        placeholder="Add a note for whoever opens it"
        maxLength={LONGEST_NOTE}
        value={note ?? ''}
        onChange={({ target }) => setNote(target.value)}
      />
      <p className="fine-print">
        {inDigits(address.length)} characters. It contains your code and everything that you typed, and no server sees
        it.
        {address.length > COMFORTABLE_LENGTH &&
          ' Some chat programs cut a link this long, and a session file is safer there.'}
      </p>
      <Parts parts={parts} total={fragment.length} />
      <SessionFile fragment={fragment} isCurrent={isCurrent} />
    </>
  );
}

function Parts({ parts, total }: { parts: readonly LinkPart[]; total: number }) {
  return (
    <ul className="link-parts fine-print" aria-label="What takes the room">
      {parts.map(({ name, characters }) => (
        <li key={name}>
          <span className="truncated">{name}</span>
          <span className="link-share" style={{ width: `${(100 * characters) / total}%` }} />
          <span>{inDigits(characters)}</span>
        </li>
      ))}
    </ul>
  );
}

function SessionFile({ fragment, isCurrent }: { fragment: string; isCurrent: boolean }) {
  const [isSaved, setSaved] = useState(false);
  const [text, setText] = useState('');
  const address = webAddress(text.trim());
  return (
    <div className="session-file">
      <button
        type="button"
        className="button"
        disabled={!isCurrent}
        onClick={() => {
          download(`session${SESSION_EXTENSION}`, `${fragment}\n`);
          setSaved(true);
        }}
      >
        <Download />
        Save a session file
      </button>
      {isSaved && (
        <>
          <p className="fine-print">Open files opens it. For a short link, put it on the web and give its address.</p>
          <input
            className="input code"
            aria-label="Address of the file"
            placeholder="https://"
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </>
      )}
      {address && (
        <input
          className="input code"
          aria-label="Link to the file"
          readOnly
          value={linkTo(fragmentFor(address))}
          onFocus={({ target }) => target.select()}
        />
      )}
    </div>
  );
}
