export interface Release {
  readonly number: number;
  /** The suite of Debian that has it. */
  readonly suite: string;
  /** The series of Elixir that goes with it. */
  readonly elixir: string;
  /** The modules of kernel and stdlib that are loaded up to the shell's first results. The rest come on demand. */
  readonly bootModules: ReadonlySet<string>;
}

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The releases differ by only a few of these, and a name that one of them lacks is passed over. */
const bootModules = new Set(
  words(`
    application application_controller application_master beam_lib binary c code code_server edlin edlin_key epp
    erl_abstract_code erl_anno erl_distribution erl_eval erl_features erl_internal erl_lint erl_parse erl_scan
    erl_signal_handler erpc error_handler error_logger ets file file_io_server file_server filename gb_sets gb_trees
    gen gen_event gen_server gen_statem global global_group group group_history heart inet inet_config inet_db
    inet_gethost_native inet_parse inet_udp io io_lib io_lib_format io_lib_pretty kernel kernel_config kernel_refc
    lists logger logger_backend logger_config logger_filters logger_formatter logger_h_common logger_handler_watcher
    logger_olp logger_proxy logger_server logger_simple_h logger_std_h logger_sup maps net_kernel orddict ordsets os
    otp_internal peer prim_tty prim_tty_sighandler proc_lib proplists queue rand raw_file_io rpc sets shell
    shell_default standard_error string supervisor supervisor_bridge unicode unicode_util user user_drv user_sup`),
);

/** The releases that the build packs. The first is the default, and the only one that it cannot do without. */
export const RELEASES: readonly Release[] = [
  { number: 27, suite: 'trixie', elixir: '1.18', bootModules },
  { number: 25, suite: 'bookworm', elixir: '1.14', bootModules },
  { number: 29, suite: 'forky', elixir: '1.20', bootModules },
];

/** The applications that are packed, if the installation has them. */
export const APPLICATIONS = words(`
  erts kernel stdlib sasl compiler crypto debugger tools runtime_tools syntax_tools parsetools eunit common_test
  mnesia xmerl observer inets`);

/** The packages that hold those applications, with their sources and headers. */
export const DEBIAN_PACKAGES = words(`
  base src dev crypto debugger tools runtime-tools syntax-tools parsetools eunit common-test mnesia xmerl observer
  inets`).map((name) => `erlang-${name}`);

export const ELIXIR_APPLICATIONS = words('elixir eex ex_unit iex logger mix');
