import { type ReactNode, type Ref, useId } from 'react';

interface Props {
  readonly title: string;
  /** The accessible name, where another region has the same title. */
  readonly label?: string;
  readonly count?: number;
  readonly actions?: ReactNode;
  readonly className?: string;
  /** Gets the element that scrolls. */
  readonly scroller?: Ref<HTMLDivElement>;
  readonly children: ReactNode;
}

/** A titled part of a window. Its title is its accessible name. */
export function Section({ title, label, count, actions, className = '', scroller, children }: Props) {
  const titleId = useId();
  return (
    <section className={`section ${className}`} aria-label={label} aria-labelledby={label ? undefined : titleId}>
      <header>
        <h2 id={titleId}>{title}</h2>
        {count ? <span className="count">{count.toLocaleString('en')}</span> : null}
        {actions}
      </header>
      <div ref={scroller} className="section-body">
        {children}
      </div>
    </section>
  );
}
