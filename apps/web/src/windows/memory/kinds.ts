import type { MemoryFigures } from '@beamscope/session';

/** The figures of `erlang:memory/0`, each with the colour of the palette that it is drawn in. */
export const KINDS: readonly { key: keyof MemoryFigures; title: string; colour: string }[] = [
  { key: 'total', title: 'Total', colour: '--text-muted' },
  { key: 'processes', title: 'Processes', colour: '--accent' },
  { key: 'binary', title: 'Binaries', colour: '--stop' },
  { key: 'ets', title: 'ETS', colour: '--running' },
  { key: 'code', title: 'Code', colour: '--code-keyword' },
  { key: 'atom', title: 'Atoms', colour: '--code-atom' },
];
