import type { Place } from '@beamscope/session';

export interface Example {
  readonly title: string;
  readonly summary: string;
  /** Their sources are in public/examples, where the build compiles them. */
  readonly modules: readonly string[];
  readonly breakpoint: Place & { readonly condition?: string };
  readonly command: string;
  /** One sentence on what to look for. */
  readonly hint: string;
}

export const EXAMPLES: readonly Example[] = [
  {
    title: 'Recursion',
    summary: 'Walk up and down a call stack',
    modules: ['fact'],
    breakpoint: { module: 'fact', line: 6 },
    command: 'fact:fac(5).',
    hint: 'It stops at the bottom of the recursion: choose a frame to see its N, then use Finish to watch the product grow.',
  },
  {
    title: 'A wrong total',
    summary: 'Records, and a breakpoint with a condition',
    modules: ['orders'],
    breakpoint: { module: 'orders', line: 17, condition: 'Item#item.quantity >= 10' },
    command: 'orders:total(orders:sample()).',
    hint: 'Ten cups should get the discount: use Step to find out why they do not.',
  },
  {
    title: 'A supervised server',
    summary: 'Stop in a gen_server without a timeout',
    modules: ['bank', 'bank_sup'],
    breakpoint: { module: 'bank', line: 23 },
    command: 'bank_sup:start_link(), bank:deposit(ada, 25).',
    hint: 'Take your time in handle_call: the clock is held while a process is stopped, so the caller does not time out.',
  },
  {
    title: 'A race',
    summary: 'A lost update, on some schedules only',
    modules: ['race'],
    breakpoint: { module: 'race', line: 16 },
    command: 'race:run(3).',
    hint: 'Stopped before they write, all three workers have the same Seen. Explore Schedules, in the Time menu, finds that with no breakpoint.',
  },
];
