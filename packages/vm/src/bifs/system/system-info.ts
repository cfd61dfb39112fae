import {
  Atom,
  atom,
  binaryOfText,
  charlistOf,
  FALSE,
  isTuple,
  listOf,
  NIL,
  type Term,
  type TermMap,
  TRUE,
  type Tuple,
  UNDEFINED,
} from '@beamscope/term';
import { ALLOCATORS } from '../../allocators/flags.ts';
import { allocatedAreas, allocatorSummary, reportAllocators, reportMemory } from '../../allocators/system-info.ts';
import { describeDistribution } from '../../distribution/description.ts';
import { indexSections, loadedReport, processSection } from '../../dump/sections.ts';
import { trap, withFlatStack } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { LIMITS } from '../../limits.ts';
import type { Node } from '../../node.ts';
import type { Process } from '../../processes/process.ts';
import { monotonicTime, NANOSECONDS, systemTime } from '../../time.ts';
import { TRACE_SYSTEM_INFO } from '../../tracing/settings.ts';
import { anyTerm, defineBifs, processBif } from '../define.ts';
import { oneOf } from '../options.ts';
import { defaultOf, heapSizeFor } from '../processes/tuning.ts';
import { inertFlag } from './system-flags.ts';

/** The answers of a 64-bit ERTS with one scheduler, where they do not depend on the node. */
const FIXED: Readonly<Record<string, Term>> = {
  alloc_util_allocators: listOf(ALLOCATORS.map(atom)),
  async_dist: FALSE,
  atom_limit: LIMITS.atoms,
  break_ignored: FALSE,
  build_type: atom('opt'),
  c_compiler_used: [UNDEFINED, UNDEFINED],
  check_io: NIL,
  compile_info: listOf(['ldflags', 'cflags', 'config_h'].map((name) => [atom(name), NIL])),
  cpu_quota: atom('unknown'),
  cpu_topology: UNDEFINED,
  debug_compiled: FALSE,
  delayed_node_table_gc: 60,
  dirty_cpu_schedulers: 1,
  dirty_cpu_schedulers_online: 1,
  dirty_io_schedulers: 1,
  dist_buf_busy_limit: 1_048_576,
  driver_version: charlistOf('3.3'),
  dynamic_trace: atom('none'),
  dynamic_trace_probes: FALSE,
  eager_check_io: TRUE,
  emu_flavor: atom('emu'),
  emu_type: atom('opt'),
  endian: atom('little'),
  end_time: 9_223_372_035_303_000_000n,
  ethread_info: NIL,
  ets_always_compress: FALSE,
  ets_limit: 8192,
  halt_flush_timeout: atom('infinity'),
  heap_type: atom('private'),
  hipe_architecture: UNDEFINED,
  kernel_poll: TRUE,
  lock_checking: FALSE,
  lock_counting: FALSE,
  logical_processors: 1,
  logical_processors_available: 1,
  logical_processors_online: 1,
  machine: charlistOf('BEAM'),
  modified_timing_level: UNDEFINED,
  multi_scheduling_blockers: NIL,
  normal_multi_scheduling_blockers: NIL,
  os_type: [atom('unix'), atom('linux')],
  os_version: [0, 0, 0],
  port_limit: 65_536,
  port_parallelism: FALSE,
  scheduler_bind_type: atom('unbound'),
  scheduler_bindings: [atom('unbound')],
  scheduler_id: 1,
  schedulers_state: [1, 1, 1],
  schedulers: 1,
  schedulers_online: 1,
  smp_support: TRUE,
  start_time: 0,
  system_architecture: charlistOf('javascript-unknown-beamscope'),
  taints: NIL,
  update_cpu_info: atom('unchanged'),
  thread_pool_size: 1,
  threads: TRUE,
  time_correction: TRUE,
  wordsize: 8,
};

const knobRow = (process: Process, name: string): Term => [atom(name), defaultOf(process, atom(name))];

const timeSource = (time: Term): Term =>
  listOf([
    [atom('function'), atom('beamscope')],
    [atom('resolution'), NANOSECONDS],
    [atom('parallel'), atom('yes')],
    [atom('time'), time],
  ]);

export const systemVersion = ({ release, installation }: Node): string =>
  `Erlang/OTP ${release.number} [erts-${installation.ertsVersion}] [64-bit] [beamscope]`;

const VARYING: Readonly<Record<string, (node: Node, process: Process) => Result>> = {
  ...TRACE_SYSTEM_INFO,
  allocated_areas: allocatedAreas,
  allocator: allocatorSummary,
  atom_count: ({ atoms }) => atoms.count,
  backtrace_depth: ({ settings }) => settings.backtraceDepth,
  compat_rel: ({ release }) => release.number,
  context_reductions: ({ scheduler }) => scheduler.sliceLength,
  creation: ({ origin }) => origin.creation,
  dist: (node) => binaryOfText(describeDistribution(node)),
  dist_ctrl: ({ distribution }) =>
    listOf(
      distribution
        .known()
        .flatMap(({ state, name, controller }): Term[] =>
          state === 'up' && controller ? [[name, controller.id]] : [],
        ),
    ),
  ets_count: ({ tables }) => tables.all().length,
  fullsweep_after: (_, process) => knobRow(process, 'fullsweep_after'),
  garbage_collection: (_, process) =>
    listOf([
      [atom('max_heap_size'), (defaultOf(process, atom('max_heap_size')) as TermMap).get(atom('size')) as Term],
      ...['min_bin_vheap_size', 'min_heap_size', 'fullsweep_after'].map((name) => knobRow(process, name)),
    ]),
  info: (node) => binaryOfText(indexSections(node)),
  loaded: (node) => binaryOfText(loadedReport(node)),
  max_heap_size: (_, process) => defaultOf(process, atom('max_heap_size')),
  message_queue_data: (_, process) => defaultOf(process, atom('message_queue_data')),
  min_bin_vheap_size: (_, process) => knobRow(process, 'min_bin_vheap_size'),
  min_heap_size: (_, process) => knobRow(process, 'min_heap_size'),
  multi_scheduling: ({ settings }) => settings.tuning.get(atom('multi_scheduling')) ?? atom('enabled'),
  os_monotonic_time_source: (node) => timeSource(monotonicTime(node, NANOSECONDS)),
  os_system_time_source: (node) => timeSource(systemTime(node, NANOSECONDS)),
  outstanding_system_requests_limit: (_, process) => inertFlag(process, 'outstanding_system_requests_limit'),
  tolerant_timeofday: ({ release }) => atom(release.timeWarpMode === 'no_time_warp' ? 'enabled' : 'disabled'),
  heap_sizes() {
    const sizes = [heapSizeFor(0)];
    while (sizes[sizes.length - 1] < 2 ** 50) sizes.push(heapSizeFor(sizes[sizes.length - 1] + 1));
    return listOf(sizes);
  },
  nif_version: ({ release }) => charlistOf(release.nifVersion),
  otp_release: ({ release }) => charlistOf(String(release.number)),
  port_count: ({ ports }) => ports.all().length,
  process_count: ({ processes }) => processes.size,
  process_limit: ({ settings }) => settings.processLimit,
  procs: (node) => withFlatStack(() => binaryOfText(node.processes.all().map(processSection).join(''))),
  snifs: ({ code, natives }) =>
    listOf(
      code
        .all()
        .flatMap(({ name }) => natives.of(name))
        .filter(({ kind }) => kind === 'bif')
        .map(({ module, name, arity }) => [atom(module), atom(name), arity]),
    ),
  system_logger: ({ settings }) => settings.systemLogger,
  system_version: (node) => charlistOf(`${systemVersion(node)}\n`),
  time_offset: ({ release }) => atom(release.timeWarpMode === 'no_time_warp' ? 'final' : 'volatile'),
  time_warp_mode: ({ release }) => atom(release.timeWarpMode),
  version: ({ installation }) => charlistOf(installation.ertsVersion),
};

/** As in ERTS, the short forms go through Erlang code, which asks with a reference and waits for the answer. */
function allocatorInfo(process: Process, [name, ...details]: Tuple): Result {
  const onlySizes = name === atom('allocator_sizes');
  const [request, names] = details;
  if (name === atom('memory_internal')) return details.length === 2 ? reportMemory(process, request, names) : badarg();
  if (details.length === 2) return reportAllocators(process, request, names, onlySizes);
  if (details.length !== 1) return badarg();
  return trap(process.node.code.exportOf(atom('erlang'), atom(onlySizes ? 'alloc_sizes' : 'alloc_info'), 1), details);
}

function systemInfo(process: Process, item: Term): Result {
  const [name, detail] = isTuple(item) ? item : [item];
  if (!(name instanceof Atom)) return badarg();
  if (isTuple(item) && oneOf(name, ['allocator', 'allocator_sizes', 'memory_internal']))
    return allocatorInfo(process, item);
  if (name.name === 'wordsize' && oneOf(detail, ['internal', 'external'])) return 8;
  if (name.name === 'cpu_topology' && oneOf(detail, ['defined', 'detected', 'used'])) return UNDEFINED;
  if (name !== item) return badarg();
  if (Object.hasOwn(FIXED, name.name)) return FIXED[name.name];
  return Object.hasOwn(VARYING, name.name) ? VARYING[name.name](process.node, process) : badarg();
}

export const systemInfoBifs = defineBifs('erlang', {
  'system_info/1': processBif([anyTerm], systemInfo),
});
