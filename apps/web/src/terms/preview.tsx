import type { Preview as Parts, PidText } from '@beamscope/session';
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

export function PidLink({ pid }: { pid: PidText }) {
  return (
    <button
      type="button"
      className="pid-link"
      onClick={(event) => {
        event.stopPropagation();
        showProcess(pid);
      }}
    >
      {pid}
    </button>
  );
}
