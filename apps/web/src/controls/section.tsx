import { ChevronRight } from 'lucide-react';
import { type ReactNode, type Ref, useId, useState } from 'react';
import { Glyph } from './glyph.tsx';

interface Props {
  readonly title: string;
  /** The accessible name, where another region has the same title. */
  readonly label?: string;
  readonly count?: number;
  readonly actions?: ReactNode;
  readonly className?: string;
  /** Gets the element that scrolls. */
  readonly scroller?: Ref<HTMLDivElement>;
  /** Whether a click on its title hides the contents, which leaves the room to its neighbours. */
  readonly canFold?: boolean;
  /** Opens it if it is folded. */
  readonly isNeeded?: boolean;
  readonly children: ReactNode;
}

/** A titled part of a window. Its title is its accessible name. */
export function Section({
  title,
  label,
  count,
  actions,
  className = '',
  scroller,
  canFold,
  isNeeded,
  children,
}: Props) {
  const titleId = useId();
  const [isFolded, setFolded] = useState(false);
  if (isNeeded && isFolded) setFolded(false);
  return (
    <section
      className={`section ${className}`}
      aria-label={label}
      aria-labelledby={label ? undefined : titleId}
      data-folded={isFolded || undefined}
    >
      <header>
        <h2 id={titleId}>
          {canFold ? (
            <button
              type="button"
              className="section-fold"
              aria-expanded={!isFolded}
              onClick={() => setFolded(!isFolded)}
            >
              <span className="twisty">
                <Glyph icon={ChevronRight} />
              </span>
              {title}
            </button>
          ) : (
            title
          )}
        </h2>
        {count ? <span className="count">{count.toLocaleString('en')}</span> : null}
        {actions}
      </header>
      <div ref={scroller} className="section-body" hidden={isFolded}>
        {children}
      </div>
    </section>
  );
}
