import type { Place } from '@beamscope/session';
import type { LargeWindow } from './layout/windows.ts';

export interface Example {
  readonly title: string;
  readonly summary: string;
  /** Their sources are in public/examples. The build compiles those in Erlang, and the page those in Elixir. */
  readonly modules: readonly string[];
  /** It opens with one or both of these. */
  readonly breakpoint?: Place & { readonly condition?: string };
  readonly window?: LargeWindow;
  /** The nodes that it needs beside the first. */
  readonly nodes?: readonly string[];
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
    summary: 'A breakpoint with a condition',
    modules: ['orders'],
    breakpoint: { module: 'orders', line: 17, condition: 'Item#item.quantity >= 10' },
    command: 'orders:total(orders:sample()).',
    hint: 'Ten cups should get the discount: use Step to find out why they do not.',
  },
  {
    title: 'A supervised server',
    summary: 'Stop, and nothing times out',
    modules: ['bank', 'bank_sup'],
    breakpoint: { module: 'bank', line: 23 },
    command: 'bank_sup:start_link(), bank:deposit(ada, 25).',
    hint: 'Take your time in handle_call: the clock is held while a process is stopped, so the caller does not time out.',
  },
  {
    title: 'A crashing worker',
    summary: 'Step back from a crash',
    modules: ['meter', 'meter_sup'],
    breakpoint: { module: 'meter', line: 29 },
    command: 'meter_sup:start_link(), meter:replay().',
    hint: 'The worker is dying, and its mailbox will go with it: use Step Back to find the reading that it could not parse.',
  },
  {
    title: 'A deadlock',
    summary: 'Two locks, in opposite orders',
    modules: ['deadlock'],
    breakpoint: { module: 'deadlock', line: 15 },
    command: 'deadlock:run().',
    hint: 'Each transfer holds the lock that the other wants: choose Continue All in the Process menu, then click a lock in Monitor to see its Holder, and who waits in its mailbox.',
  },
  {
    title: 'Elixir',
    summary: 'A pipeline that sorts wrongly',
    modules: ['Elixir.Releases'],
    breakpoint: { module: 'Elixir.Releases', line: 14 },
    command: 'Releases.latest(Releases.all())',
    hint: 'Use Next, and open |> in Bindings: without Date as its sorter, sort_by compares days first.',
  },
  {
    title: 'A race',
    summary: 'A lost update, now and then',
    modules: ['race'],
    breakpoint: { module: 'race', line: 16 },
    command: 'race:run(3).',
    hint: 'Stopped before they write, all three workers have the same Seen. Explore Schedules, in the Time menu, finds that with no breakpoint.',
  },
  {
    title: 'A memory leak',
    summary: 'Find who holds it, and why',
    modules: ['leak'],
    window: 'memory',
    command: 'leak:run(200).',
    hint: 'Binaries grow, and uploads holds them, but uses only 80 bytes of each: a part of a binary keeps all of it. binary:copy(Sender) is the cure.',
  },
  {
    title: 'A netsplit',
    summary: 'Two nodes sell one seat',
    modules: ['seats'],
    breakpoint: { module: 'seats', line: 37 },
    window: 'cluster',
    nodes: ['standby'],
    command: 'seats:open(), seats:book().',
    hint: 'Cut the connection once seat 1 is sold: the standby takes silence for death. Continue it, and seats:book() gives seat 2 in both shells.',
  },
];

export const filesOf = ({ modules }: Example): string[] =>
  modules.flatMap((module) =>
    module.startsWith('Elixir.')
      ? [`${module.slice('Elixir.'.length).toLowerCase()}.ex`]
      : [`${module}.beam`, `${module}.erl`],
  );
