import type { InsideView, Listing, Outcome, Problem } from '@beamscope/session';
import { Suspense, useEffect, useState } from 'react';
import { lazily } from '../controls/lazily.ts';
import { session } from '../session/client.ts';
import { selectModule, useSession } from '../store/session.ts';
import type { ListingProps } from './listing-editor.tsx';

const ListingEditor = lazily(() => import('./listing-editor.tsx'));

export const Refusal = ({ problem: { title, detail } }: { problem: Problem }) => (
  <div className="placeholder">
    <strong>{title}</strong>
    <p>{detail}</p>
  </div>
);

export function ListingView({
  module,
  view,
  ...props
}: { module: string; view: InsideView } & Omit<ListingProps, 'listing'>) {
  const revision = useSession((state) => selectModule(module)(state)?.revision);
  const [loaded, setLoaded] = useState<{ view: InsideView; listing: Outcome<Listing> }>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: new code has a new listing.
  useEffect(() => {
    let isCurrent = true;
    void session()
      .inside(module, view)
      .then((listing) => isCurrent && setLoaded({ view, listing }));
    return () => {
      isCurrent = false;
    };
  }, [module, view, revision]);
  const waiting = <div className="placeholder delayed">Running the compiler…</div>;
  if (loaded?.view !== view) return waiting;
  if (loaded.listing.kind === 'refused') return <Refusal problem={loaded.listing.problem} />;
  return (
    <Suspense>
      <ListingEditor listing={loaded.listing.value} {...props} />
    </Suspense>
  );
}
