import { Atom, atom, charlistOf, FALSE, listOf, NIL, type Term, type TermMap, TRUE, UNDEFINED } from '@beamscope/term';
import { badarg, notImplemented } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { LIMITS } from '../../limits.ts';
import type { Node } from '../../node.ts';
import type { Process } from '../../processes/process.ts';
import { monotonicTime } from '../../time.ts';
import { anAtom, anyTerm, defineBifs, processBif } from '../define.ts';
import { defaultOf, isKnob, tuned } from '../processes/tuning.ts';

/** The answers of a 64-bit ERTS with one scheduler, where they do not depend on the node. */
const FIXED: Readonly<Record<string, Term>> = {
  async_dist: FALSE,
  atom_limit: LIMITS.atoms,
  break_ignored: FALSE,
  build_type: atom('opt'),
  cpu_quota: atom('unknown'),
  cpu_topology: UNDEFINED,
  debug_compiled: FALSE,
  delayed_node_table_gc: 60,
  dirty_cpu_schedulers: 1,
  dirty_cpu_schedulers_online: 1,
  dirty_io_schedulers: 1,
  dist_buf_busy_limit: 1_048_576,
  dist_ctrl: NIL,
  driver_version: charlistOf('3.3'),
  dynamic_trace: atom('none'),
  dynamic_trace_probes: FALSE,
  eager_check_io: TRUE,
  emu_flavor: atom('emu'),
  emu_type: atom('opt'),
  endian: atom('little'),
  ets_limit: 8192,
  heap_type: atom('private'),
  hipe_architecture: UNDEFINED,
  kernel_poll: TRUE,
  logical_processors: 1,
  logical_processors_available: 1,
  logical_processors_online: 1,
  machine: charlistOf('BEAM'),
  modified_timing_level: UNDEFINED,
  multi_scheduling: atom('disabled'),
  os_type: [atom('unix'), atom('linux')],
  os_version: [0, 0, 0],
  outstanding_system_requests_limit: 2,
  port_limit: 65_536,
  port_parallelism: FALSE,
  scheduler_bind_type: atom('unbound'),
  scheduler_id: 1,
  schedulers: 1,
  schedulers_online: 1,
  smp_support: TRUE,
  start_time: 0,
  system_architecture: charlistOf('javascript-unknown-beamscope'),
  thread_pool_size: 1,
  threads: TRUE,
  time_correction: TRUE,
  wordsize: 8,
};

const knobRow = (process: Process, name: string): Term => [atom(name), defaultOf(process, atom(name))];

const VARYING: Readonly<Record<string, (node: Node, process: Process) => Term>> = {
  atom_count: ({ atoms }) => atoms.count,
  backtrace_depth: ({ settings }) => settings.backtraceDepth,
  compat_rel: ({ release }) => release.number,
  context_reductions: ({ scheduler }) => scheduler.sliceLength,
  creation: ({ origin }) => origin.creation,
  ets_count: ({ tables }) => tables.all().length,
  fullsweep_after: (_, process) => knobRow(process, 'fullsweep_after'),
  garbage_collection: (_, process) =>
    listOf([
      [atom('max_heap_size'), (defaultOf(process, atom('max_heap_size')) as TermMap).get(atom('size')) as Term],
      ...['min_bin_vheap_size', 'min_heap_size', 'fullsweep_after'].map((name) => knobRow(process, name)),
    ]),
  max_heap_size: (_, process) => defaultOf(process, atom('max_heap_size')),
  message_queue_data: (_, process) => defaultOf(process, atom('message_queue_data')),
  min_bin_vheap_size: (_, process) => knobRow(process, 'min_bin_vheap_size'),
  min_heap_size: (_, process) => knobRow(process, 'min_heap_size'),
  nif_version: ({ release }) => charlistOf(release.nifVersion),
  otp_release: ({ release }) => charlistOf(String(release.number)),
  port_count: ({ ports }) => ports.all().length,
  process_count: ({ processes }) => processes.size,
  process_limit: ({ settings }) => settings.processLimit,
  system_logger: ({ settings }) => settings.systemLogger,
  system_version: ({ release, installation }) =>
    charlistOf(`Erlang/OTP ${release.number} [erts-${installation.ertsVersion}] [64-bit] [beamscope]\n`),
  time_offset: ({ release }) => atom(release.timeWarpMode === 'no_time_warp' ? 'final' : 'volatile'),
  time_warp_mode: ({ release }) => atom(release.timeWarpMode),
  version: ({ installation }) => charlistOf(installation.ertsVersion),
};

function systemInfo(process: Process, item: Term): Result {
  if (Array.isArray(item) && item[0] === atom('wordsize')) return 8;
  if (!(item instanceof Atom)) return badarg();
  if (Object.hasOwn(FIXED, item.name)) return FIXED[item.name];
  return Object.hasOwn(VARYING, item.name)
    ? VARYING[item.name](process.node, process)
    : notImplemented(`erlang:system_info(${item.name})`);
}

function systemFlag(process: Process, flag: Atom, value: Term): Result {
  const { settings } = process.node;
  const { backtraceDepth, systemLogger } = settings;
  settings.willChange();
  if (flag.name === 'backtrace_depth') {
    if (typeof value !== 'number' || value < 0) return badarg();
    settings.backtraceDepth = Math.min(value, 64);
    return backtraceDepth;
  }
  if (flag.name === 'system_logger') {
    settings.systemLogger = value;
    return systemLogger;
  }
  if (!isKnob(flag.name)) return notImplemented(`erlang:system_flag(${flag.name}, _)`);
  const old = defaultOf(process, flag);
  const tuning = tuned(settings.tuning, flag.name, value);
  if (tuning === undefined) return badarg();
  settings.tuning = tuning;
  return old;
}

/** A total, and how much it has grown since this item was last read. */
function sinceLastCall({ counters }: Node, item: Atom, total: number): Term {
  const last = counters.lastStatistics.get(item.name) ?? 0;
  counters.willChange();
  counters.lastStatistics.set(item.name, total);
  return [total, total - last];
}

function statistics({ node }: Process, item: Atom): Result {
  switch (item.name) {
    case 'reductions':
    case 'exact_reductions':
      return sinceLastCall(node, item, node.reductions);
    case 'wall_clock':
    case 'runtime':
      return sinceLastCall(node, item, Number(monotonicTime(node, 1000)));
    case 'context_switches':
      return [node.slices, 0];
    case 'run_queue':
    case 'total_run_queue_lengths':
      return node.scheduler.runQueue.length;
    default:
      return notImplemented(`erlang:statistics(${item.name})`);
  }
}

export const systemInfoBifs = defineBifs('erlang', {
  'system_info/1': processBif([anyTerm], systemInfo),
  'system_flag/2': processBif([anAtom, anyTerm], systemFlag),
  'statistics/1': processBif([anAtom], statistics),
});
