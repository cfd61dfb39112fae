import type { Product } from '@beamscope/session';
import { CornerUpLeft } from 'lucide-react';
import type { ComponentProps } from 'react';
import { goToOrigin } from './actions.ts';

export function OriginButton({ product, ...others }: { product: Product | undefined } & ComponentProps<'button'>) {
  return (
    <button
      type="button"
      className="icon-button"
      title="Where did this come from?"
      {...others}
      onClick={(event) => {
        event.stopPropagation();
        if (product) void goToOrigin(product);
      }}
    >
      <CornerUpLeft />
    </button>
  );
}
