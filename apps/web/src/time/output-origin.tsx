import { type MouseEvent, type ReactNode, useState } from 'react';
import { OriginButton } from './origin-button.tsx';

/** Offers the origin of whichever piece of output the pointer is on. A piece says its id in `data-output`. */
export function WithOutputOrigins({ children }: { children: ReactNode }) {
  const [pointed, setPointed] = useState<{ id: number; top: number }>();

  function onMouseMove({ target, currentTarget, clientY }: MouseEvent): void {
    const piece = target instanceof Element ? target.closest<HTMLElement>('[data-output]') : null;
    const line = [...(piece?.getClientRects() ?? [])].findLast(({ top, width }) => top <= clientY && width > 0);
    if (piece === null || line === undefined) return;
    const next = { id: Number(piece.dataset.output), top: line.top - currentTarget.getBoundingClientRect().top };
    if (next.id !== pointed?.id || next.top !== pointed.top) setPointed(next);
  }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only follows the pointer.
    <div className="output-origins" onMouseMove={onMouseMove} onMouseLeave={() => setPointed(undefined)}>
      {children}
      {pointed && (
        <span style={{ top: pointed.top }}>
          <OriginButton product={{ kind: 'output', id: pointed.id }} />
        </span>
      )}
    </div>
  );
}
