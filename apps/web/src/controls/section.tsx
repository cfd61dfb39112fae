import { type ReactNode, useId } from 'react';

interface Props {
  readonly title: string;
  readonly count?: number;
  readonly actions?: ReactNode;
  readonly className?: string;
  readonly children: ReactNode;
}

/** A titled part of a window. Its title is its accessible name. */
export function Section({ title, count, actions, className = '', children }: Props) {
  const titleId = useId();
  return (
    <section className={`section ${className}`} aria-labelledby={titleId}>
      <header>
        <h2 id={titleId}>{title}</h2>
        {count ? <span className="count">{count.toLocaleString('en')}</span> : null}
        {actions}
      </header>
      <div className="section-body">{children}</div>
    </section>
  );
}
