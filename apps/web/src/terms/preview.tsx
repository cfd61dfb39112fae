import type { Preview as Parts, PidText } from '@beamscope/session';
import { createContext, memo, useContext } from 'react';
import { showProcess } from '../layout/windows.ts';
import { useSession } from '../store/session.ts';

export const textOf = (preview: Parts): string => preview.map((part) => part.text).join('');

interface Props {
  readonly preview: Parts;
  readonly linksPids?: boolean;
}

/** Each stop brings new previews, most of which are the same as before. */
const looksTheSame = (before: Props, now: Props): boolean =>
  before.linksPids === now.linksPids &&
  before.preview.length === now.preview.length &&
  before.preview.every(({ kind, text, isMarked }, index) => {
    const part = now.preview[index];
    return kind === part.kind && text === part.text && isMarked === part.isMarked;
  });

export const Preview = memo(function Preview({ preview, linksPids = true }: Props) {
  return preview.map(({ kind, text, isMarked }, index) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a preview have no other identity.
    <span key={index} className={`term-${kind}`} data-marked={isMarked}>
      {kind === 'pid' && linksPids ? <PidLink pid={text} /> : text}
    </span>
  ));
}, looksTheSame);

/** Where a pid leads. One in a crash dump is no process of the node. */
export const PidOpener = createContext((pid: PidText) => showProcess(pid));

/** A pid of another node has that node's name in it. It leads somewhere only if the node is one of the session's. */
function asItsNodeHasIt(pid: PidText): PidText | undefined {
  const [, node, rest] = /^<(.+@.+)(\.\d+\.\d+>)$/.exec(pid) ?? [];
  if (node === undefined) return pid;
  return useSession.getState().cluster.nodes.some(({ name }) => name === node) ? `<0${rest}` : undefined;
}

export function PidLink({ pid }: { pid: PidText }) {
  const open = useContext(PidOpener);
  const target = asItsNodeHasIt(pid);
  if (target === undefined) return pid;
  return (
    <button
      type="button"
      className="pid-link"
      onClick={(event) => {
        event.stopPropagation();
        open(target);
      }}
    >
      {pid}
    </button>
  );
}
