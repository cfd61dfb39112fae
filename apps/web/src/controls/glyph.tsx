import type { LucideIcon } from 'lucide-react';
import { memo } from 'react';

/** An icon for what is drawn again at every step. Lucide would build it anew each time, at more cost than its row. */
export const Glyph = memo(function Glyph({ icon: Icon }: { icon: LucideIcon }) {
  return <Icon />;
});
