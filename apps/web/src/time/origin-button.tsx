import type { Product } from '@beamscope/session';
import { CornerUpLeft } from 'lucide-react';
import { goToOrigin } from './actions.ts';

export function OriginButton({ product, tabIndex }: { product: Product; tabIndex?: number }) {
  return (
    <button
      type="button"
      className="icon-button"
      title="Where did this come from?"
      tabIndex={tabIndex}
      onClick={(event) => {
        event.stopPropagation();
        void goToOrigin(product);
      }}
    >
      <CornerUpLeft />
    </button>
  );
}
