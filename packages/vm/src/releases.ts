/** What differs between the releases of ERTS that we stand in for. */
export interface Release {
  /** As in "OTP 27". */
  readonly number: number;
  readonly nifVersion: string;
  readonly processLimit: number;
  readonly timeWarpMode: 'no_time_warp' | 'multi_time_warp';
  /** The library behind `re`. */
  readonly pcreVersion: string;
  /** Whether `0.0 =/= -0.0`. */
  readonly signedZeros: boolean;
  /** OTP 27's `unicode:bin_is_7bit/1`, which only picks a fast path, says no to all but `<<>>`. */
  readonly recognizesAscii: boolean;
  /** OTP 25 takes any bitstring in some BIFs for binaries, and any pattern where there is nothing to search. */
  readonly checksBinariesLoosely: boolean;
  readonly hasNativeRecords: boolean;
  /** In OTP 25's `instrument` it is the width of an interval that doubles, and later its upper bound. */
  readonly doublesIntervalWidths: boolean;
  /** Whether the `error_info` of an update in ETS says that the default object is no tuple. */
  readonly explainsBadDefaults: boolean;
  /** Whether that of `ets:update_element` says that a position is out of range. */
  readonly explainsBadPositions: boolean;
  /** How `term_to_binary/1` writes atoms and ports, and whether there is the option `local`. */
  readonly encoding: { readonly minorVersion: number; readonly shortPorts: boolean; readonly hasLocal: boolean };
  /** Guard BIFs that match specifications cannot call yet, as `name/arity`. */
  readonly absentInMatchSpecs: readonly string[];
  /** Those that `crypto` got later. */
  readonly absentHashes: readonly string[];
  /** Whether aliases, links and monitors take the option `priority`. */
  readonly priorityMessages: boolean;
  readonly tracing: TracingFeatures;
  /** Those that a node has, and those without which it refuses another. */
  readonly distributionFlags: { readonly offered: number; readonly mandatory: number };
  /** The default of the option `buffer`, and whether `prim_inet` begins what it sends with a tag for the reply. */
  readonly inet: { readonly bufferSize: number; readonly tagsReplies: boolean };
  /** The items of `process_info/2` and `process_flag/2` that came later. `dictionary/1` is `{dictionary, Key}`. */
  readonly absentProcessItems: readonly string[];
  /** Natives of ours that this release lacks or writes in Erlang, as `module:name/arity` or a whole `module`. */
  readonly absentNatives: readonly string[];
}

interface TracingFeatures {
  readonly meters: readonly ('call_count' | 'call_time' | 'call_memory')[];
  /** Whether match specifications have `current_stacktrace`. */
  readonly stacktraceAction: boolean;
  /** OTP 25 heeds `set_on_link` only in a spawn. */
  readonly linkPassesFlags: boolean;
  /** Whether `trace_info` checks the item also for a function that is not traced, and has `false` for no meta tracer. */
  readonly strictInfo: boolean;
  /** Whether the head of a trace pattern may be an improper list. */
  readonly openHeads: boolean;
  /** Whether `trace_pattern` looks at its match specification before its options. */
  readonly checksPatternFirst: boolean;
  /** Whether the system monitor knows `long_message_queue`, and whether each trace session has one. */
  readonly monitorsQueues: boolean;
  readonly monitorsBySession: boolean;
}

const TRACING_25: TracingFeatures = {
  meters: ['call_count', 'call_time'],
  stacktraceAction: false,
  linkPassesFlags: false,
  strictInfo: false,
  openHeads: false,
  checksPatternFirst: true,
  monitorsQueues: false,
  monitorsBySession: false,
};
const TRACING_27: TracingFeatures = {
  meters: ['call_count', 'call_time', 'call_memory'],
  stacktraceAction: true,
  linkPassesFlags: true,
  strictInfo: false,
  openHeads: false,
  checksPatternFirst: false,
  monitorsQueues: true,
  monitorsBySession: false,
};
const TRACING_29: TracingFeatures = { ...TRACING_27, strictInfo: true, openHeads: true, monitorsBySession: true };

const UNTIL_25 = [
  'erlang:display_nl/0',
  'erlang:display_string/1',
  'erlang:binary_to_integer/1',
  'erlang:binary_to_integer/2',
  'erlang:list_to_integer/1',
  'erlang:list_to_integer/2',
  'string:list_to_integer/1',
];
const UNTIL_27 = ['erlang:system_monitor/0', 'erlang:system_monitor/1', 'erlang:system_monitor/2'];
const SINCE_27 = [
  'ets:first_lookup/1',
  'ets:last_lookup/1',
  'ets:lookup_element/4',
  'ets:next_lookup/2',
  'ets:prev_lookup/2',
  'ets:update_element/4',
  'erts_internal:trace/4',
  'erts_internal:trace_info/3',
  'erts_internal:trace_pattern/4',
  'erts_internal:trace_session_create/3',
  'erts_internal:trace_session_destroy/1',
  'code:coverage_support/0',
  'erlang:display_string/2',
  'erlang:max/2',
  'erlang:min/2',
  'erts_internal:binary_to_integer/2',
  'erts_internal:list_to_integer/2',
  'erts_internal:term_to_string/2',
];
const SINCE_29 = [
  'erts_internal:system_monitor/1',
  'erts_internal:system_monitor/3',
  'erts_debug:unaligned_bitstring/2',
  'erlang:exit/3',
  'erlang:exit_signal/3',
  'erlang:hibernate/0',
  'erlang:link/2',
  'erts_internal:processes_next/1',
  'erlang:is_integer/3',
  'erlang:is_record/1',
  'records',
  'erl_debugger',
  'erts_internal:notify_breakpoint_hit/3',
  'code:get_debug_info/1',
  'zstd',
  'persistent_term:put_new/2',
  're:import/1',
];

const RELEASES: readonly Release[] = [
  {
    number: 25,
    absentHashes: ['sha512_224', 'sha512_256', 'shake128', 'shake256', 'sm3'],
    absentProcessItems: ['async_dist', 'dictionary/1', 'label', 'priority_messages'],
    priorityMessages: false,
    nifVersion: '2.16',
    processLimit: 262_144,
    timeWarpMode: 'no_time_warp',
    pcreVersion: '8.44 2020-02-12',
    signedZeros: false,
    recognizesAscii: true,
    hasNativeRecords: false,
    doublesIntervalWidths: true,
    explainsBadDefaults: false,
    explainsBadPositions: false,
    checksBinariesLoosely: true,
    encoding: { minorVersion: 1, shortPorts: true, hasLocal: false },
    absentInMatchSpecs: ['ceil/1', 'floor/1', 'is_bitstring/1', 'is_boolean/1', 'is_function/2', 'tuple_size/1'],
    tracing: TRACING_25,
    distributionFlags: { offered: 0xd_07df_7fbc, mandatory: 0x107_0f94 },
    inet: { bufferSize: 1460, tagsReplies: false },
    absentNatives: [...SINCE_27, ...SINCE_29],
  },
  {
    number: 27,
    absentHashes: ['sha512_224', 'sha512_256'],
    absentProcessItems: ['priority_messages'],
    priorityMessages: false,
    nifVersion: '2.17',
    processLimit: 1_048_576,
    timeWarpMode: 'multi_time_warp',
    pcreVersion: '8.45 2021-06-15',
    signedZeros: true,
    recognizesAscii: false,
    hasNativeRecords: false,
    doublesIntervalWidths: false,
    explainsBadDefaults: false,
    explainsBadPositions: true,
    checksBinariesLoosely: false,
    encoding: { minorVersion: 2, shortPorts: false, hasLocal: true },
    absentInMatchSpecs: [],
    tracing: TRACING_27,
    distributionFlags: { offered: 0xd_07df_7fbc, mandatory: 0x4_0307_0f94 },
    inet: { bufferSize: 1460, tagsReplies: true },
    absentNatives: [...UNTIL_25, ...SINCE_29],
  },
  {
    number: 29,
    absentHashes: [],
    absentProcessItems: [],
    priorityMessages: true,
    nifVersion: '2.18',
    processLimit: 1_048_576,
    timeWarpMode: 'multi_time_warp',
    pcreVersion: '10.47 2025-10-21',
    signedZeros: true,
    recognizesAscii: true,
    hasNativeRecords: true,
    doublesIntervalWidths: false,
    explainsBadDefaults: true,
    explainsBadPositions: true,
    checksBinariesLoosely: false,
    encoding: { minorVersion: 2, shortPorts: false, hasLocal: true },
    absentInMatchSpecs: [],
    tracing: TRACING_29,
    distributionFlags: { offered: 0x6d_07df_7fbc, mandatory: 0x4_0307_0f94 },
    inet: { bufferSize: 9216, tagsReplies: true },
    absentNatives: [...UNTIL_25, ...UNTIL_27],
  },
];

export const BOOTABLE_RELEASES: readonly number[] = RELEASES.map(({ number }) => number);

export const releaseNumbered = (number: number): Release | undefined =>
  RELEASES.find((release) => release.number === number);
