import type { Culprit, DumpView } from '../api.ts';
import { largestOf } from '../observing/source.ts';
import type { DumpedProcess, DumpIndex } from './dump-index.ts';
import { namedIn } from './portrait.ts';
import { explainSlogan, type Suspect } from './slogans.ts';
import { fieldsOf, numberIn } from './text.ts';

const LONGEST_SLOGAN = 4000;
const LONG_QUEUE = 1000;

const SECTION_NAMES: Readonly<Record<string, string>> = {
  erl_crash_dump: 'its first lines',
  proc: 'the list of processes, at',
  proc_messages: 'the mailbox of',
  proc_dictionary: 'the dictionary of',
  proc_stack: 'the stack of',
  proc_heap: 'the heap of',
  ets: 'the list of tables, at one of',
};

export function summaryOf(name: string, index: DumpIndex): DumpView {
  const { preamble, processes, tables, ports } = index;
  const fields = fieldsOf(preamble);
  const slogan = (
    /^Slogan: (.*?)(?:\r?\nSystem version: |$(?!\n.))/ms.exec(preamble.slice(0, 2 * LONGEST_SLOGAN))?.[1] ?? ''
  ).trim();
  const { explanation, suspect } = explainSlogan(slogan);
  const counted = (count: number) => count.toLocaleString('en');
  const atomLimit = numberIn(index.atomTable, 'limit');
  const facts: [string, string][] = [
    ['Written', preamble.slice(0, Math.min(Math.max(preamble.indexOf('\n'), 0), 80)).trim()],
    ['Node', index.nodeName],
    ['System', fields.get('System version') ?? ''],
    ['Processes', counted(processes.size)],
    ['Tables', counted(tables.length)],
    ['Ports', counted(ports.length)],
    [
      'Atoms',
      fields.has('Atoms') ? counted(numberIn(fields, 'Atoms')) + (atomLimit ? ` of ${counted(atomLimit)}` : '') : '',
    ],
    ['Native libraries', fields.get('Taints') ?? ''],
  ];
  return {
    name,
    slogan: slogan.slice(0, LONGEST_SLOGAN),
    explanation: slogan === '' ? 'The dump gives no reason.' : explanation,
    facts: facts.filter(([, value]) => value !== ''),
    culprits: culpritsOf(index, suspect),
    truncation: index.isWhole ? undefined : truncationOf(index),
  };
}

function truncationOf({ last: { tag, id }, abortReason, file }: DumpIndex): string {
  const place = Object.hasOwn(SECTION_NAMES, tag)
    ? `${SECTION_NAMES[tag]}${tag === 'erl_crash_dump' ? '' : ` ${id}`}`
    : `the section =${tag || 'erl_crash_dump'}`;
  const why = abortReason?.includes('SIZE LIMIT') ? ', because it reached ERL_CRASH_DUMP_BYTES' : '';
  return `The dump is cut short${why}. It ends after ${file.size.toLocaleString('en')} bytes, in ${place}. All that comes before is shown.`;
}

function culpritsOf(index: DumpIndex, suspect: Suspect): Culprit[] {
  const leader = (title: string, unit: Culprit['unit'], figureOf: (process: DumpedProcess) => number): Culprit[] =>
    largestOf(index.processes.values(), figureOf, 1)
      .filter((process) => figureOf(process) > 0)
      .map((process) => ({ ...namedIn(index, process.pid), title, unit, figure: figureOf(process) }));
  const queue = leader('Longest queue', 'messages', ({ messageCount }) => messageCount);
  const holders = [
    ...leader('Largest heap', 'bytes', ({ memory }) => memory),
    ...leader('Most in binaries', 'bytes', ({ binaries }) => binaries),
    ...largestOf(index.tables, ({ memory }) => memory, 1).map(
      ({ owner, name, memory }): Culprit => ({
        pid: owner,
        name: `owns ${name}`,
        title: 'Largest table',
        unit: 'bytes',
        figure: memory,
      }),
    ),
  ].sort((left, right) => right.figure - left.figure);
  const onSchedulers = new Set(index.schedulers.map((fields) => fields.get('Current Process')));
  const running = [...index.processes.values()]
    .filter(({ pid, status }) => onSchedulers.has(pid) || status === 'collecting garbage')
    .slice(0, 4)
    .map(
      ({ pid, status }): Culprit => ({
        ...namedIn(index, pid),
        title: `Was ${status === 'collecting garbage' ? status : 'running'}`,
        unit: undefined,
        figure: 0,
      }),
    );
  const busiest = leader('Most reductions', 'reductions', ({ reductions }) => reductions);
  // A long queue is mostly the cause of a large heap.
  if (queue[0]?.figure >= LONG_QUEUE) return [...queue, ...holders, ...running, ...busiest];
  const byMemory = [...holders.slice(0, 1), ...queue, ...holders.slice(1)];
  return suspect === 'running' ? [...running, ...byMemory, ...busiest] : [...byMemory, ...running, ...busiest];
}
