import type { Preview as Parts, PidText } from '@beamscope/session';
import { createContext, useContext } from 'react';
import { showProcess } from '../layout/windows.ts';

export const textOf = (preview: Parts): string => preview.map((part) => part.text).join('');

export function Preview({ preview, linksPids = true }: { preview: Parts; linksPids?: boolean }) {
  return preview.map(({ kind, text, isMarked }, index) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a preview have no other identity.
    <span key={index} className={`term-${kind}`} data-marked={isMarked}>
      {kind === 'pid' && linksPids ? <PidLink pid={text} /> : text}
    </span>
  ));
}

/** Where a pid leads. One in a crash dump is no process of the node. */
export const PidOpener = createContext((pid: PidText) => showProcess(pid));

export function PidLink({ pid }: { pid: PidText }) {
  const open = useContext(PidOpener);
  return (
    <button
      type="button"
      className="pid-link"
      onClick={(event) => {
        event.stopPropagation();
        open(pid);
      }}
    >
      {pid}
    </button>
  );
}
