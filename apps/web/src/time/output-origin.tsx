import { type KeyboardEvent, type MouseEvent, type ReactNode, useRef, useState } from 'react';
import { OriginButton } from './origin-button.tsx';

const LONGEST_DESCRIPTION = 200;

/**
 * Offers the origin of whichever piece of output the pointer is on. A piece says its id in `data-output`.
 * The Tab key finds the button at the last piece, and the arrow keys take it to the others.
 */
export function WithOutputOrigins({ children }: { children: ReactNode }) {
  const container = useRef<HTMLDivElement>(null);
  const [chosen, setChosen] = useState<{ id: number; top: number; text: string }>();
  const pieces = () =>
    [...(container.current?.querySelectorAll<HTMLElement>('[data-output]') ?? [])].filter(
      ({ textContent }) => textContent.trim() !== '',
    );

  function choose(piece: HTMLElement, line: DOMRect | undefined): void {
    if (line === undefined || container.current === null) return;
    const [id, top] = [Number(piece.dataset.output), line.top - container.current.getBoundingClientRect().top];
    if (id !== chosen?.id || top !== chosen.top)
      setChosen({ id, top, text: piece.textContent.slice(0, LONGEST_DESCRIPTION) });
  }

  function onMouseMove({ target, clientY }: MouseEvent): void {
    const piece = target instanceof Element ? target.closest<HTMLElement>('[data-output]') : null;
    const line = [...(piece?.getClientRects() ?? [])].findLast(({ top, width }) => top <= clientY && width > 0);
    if (piece) choose(piece, line);
  }

  function moveTo(piece: HTMLElement | undefined): void {
    if (piece === undefined) return;
    choose(piece, piece.getClientRects()[0]);
    requestAnimationFrame(() => container.current?.lastElementChild?.scrollIntoView({ block: 'nearest' }));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const all = pieces();
    moveTo(all[all.findIndex((piece) => Number(piece.dataset.output) === chosen?.id) + step]);
  }

  const forget = () => setChosen(undefined);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only follows the pointer.
    <div ref={container} className="output-origins" onMouseMove={onMouseMove} onMouseLeave={forget}>
      {children}
      <span style={{ top: chosen?.top }} data-chosen={chosen !== undefined}>
        <OriginButton
          product={chosen && { kind: 'output', id: chosen.id }}
          aria-description={chosen?.text}
          onFocus={() => chosen ?? moveTo(pieces().at(-1))}
          onBlur={forget}
          onKeyDown={onKeyDown}
        />
      </span>
    </div>
  );
}
