/** A command line that cannot be used. The message says why. */
export class UsageError extends Error {}

/** Where else flags come from. */
interface Surroundings {
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Gives the text, or why there is none. */
  readFile(path: string): string | { readonly error: string };
}

/** The command line of a node, split as `erlexec` splits that of `erl`. */
export interface ErlFlags {
  otpRoot: string | undefined;
  /** Which of the built releases to boot. */
  release: string | undefined;
  processLimit: number | undefined;
  /** In bytes. */
  memoryLimit: number | undefined;
  /** The `+M` flags, with their values. */
  readonly allocatorFlags: string[];
  /** Whether the node has a name from the start, and may start `epmd` for it. */
  startsEpmd: boolean;
  readonly environment: Record<string, string>;
  /** What `init` gets. */
  readonly forInit: string[];
}

/** The emulator flags that stand alone. Any other has a value, which follows it or is attached. */
const BARE_EMULATOR_FLAG = /^\+(B[cdi]?|c|d|L|l|r|v|V|fn[alu][wie]?)$/;
const ATTACHED_VALUE = /^\+[A-Za-z]+[\d:]/;
const DEEPEST_ARGS_FILE = 32;
const SMALLEST_MEMORY_LIMIT = 32;

export function parseErlFlags(given: readonly string[], { environment, readFile }: Surroundings): ErlFlags {
  const flags: ErlFlags = {
    otpRoot: undefined,
    release: undefined,
    processLimit: undefined,
    memoryLimit: undefined,
    allocatorFlags: [],
    startsEpmd: false,
    environment: {},
    forInit: [],
  };
  const extra: string[] = [];
  const sources = [
    wordsOf(environment.ERL_AFLAGS ?? ''),
    given,
    wordsOf(environment.ERL_FLAGS ?? ''),
    wordsOf(environment.ERL_ZFLAGS ?? ''),
  ];
  for (const words of sources) takeFlags([...words], flags, extra, readFile);
  if (flags.otpRoot !== undefined && flags.release !== undefined)
    throw new UsageError('--otp picks a built release and --otp-root an installed one. Give only one of them.');
  applyDistributionFlags(flags, flags.environment.ERL_EPMD_PORT ?? environment.ERL_EPMD_PORT);
  if (extra.length > 0) flags.forInit.push('-extra', ...extra);
  return flags;
}

function takeFlags(
  words: string[],
  flags: ErlFlags,
  extra: string[],
  readFile: Surroundings['readFile'],
  depth = 0,
): void {
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const flag = word;
    const value = (): string => {
      const next = words.shift();
      if (next === undefined) throw new UsageError(`${flag} needs a value`);
      return next;
    };
    if (flag === '-extra') extra.push(...words.splice(0));
    else if (flag === '--otp-root') flags.otpRoot = value();
    else if (flag === '--otp') flags.release = value();
    else if (flag === '--max-memory') flags.memoryLimit = memoryLimitOf(value());
    else if (flag === '-env') flags.environment[value()] = value();
    else if (flag === '-args_file')
      takeFlags(readArgsFile(value(), readFile, depth), flags, extra, readFile, depth + 1);
    else if (flag === '-noinput') flags.forInit.push('-noshell', flag);
    else if (/^\+P\d*$/.test(flag)) flags.processLimit = processLimitOf(flag.slice(2) || value());
    else if (flag.startsWith('+M')) flags.allocatorFlags.push(flag, ...(ATTACHED_VALUE.test(flag) ? [] : [value()]));
    else if (!flag.startsWith('+')) flags.forInit.push(flag);
    else if (!BARE_EMULATOR_FLAG.test(flag) && !ATTACHED_VALUE.test(flag)) value();
  }
}

function applyDistributionFlags(flags: ErlFlags, epmdPort: string | undefined): void {
  const { forInit } = flags;
  const settingOf = (flag: string): string | undefined => forInit.find((_, at) => forInit[at - 1] === flag);
  const isNamed = forInit.includes('-name') || forInit.includes('-sname');
  flags.startsEpmd = isNamed && settingOf('-start_epmd') !== 'false' && !forInit.includes('-no_epmd');
  if (epmdPort === undefined) return;
  if (!/^\d{1,5}$/.test(epmdPort) || Number(epmdPort) > 65_535)
    throw new UsageError(`ERL_EPMD_PORT must be a port number, not ${epmdPort}`);
  // It goes first, where it cannot become the value of another flag, and `--` ends it.
  forInit.unshift('-epmd_port', epmdPort, '--');
}

/** ERTS rounds the limit up to a power of two. */
function processLimitOf(text: string): number {
  const limit = Number(text);
  if (!Number.isInteger(limit) || limit < 1024 || limit >= 2 ** 27)
    throw new UsageError(`+P takes a number from 1024 to ${2 ** 27 - 1}, not ${text}`);
  return 2 ** Math.ceil(Math.log2(limit));
}

function memoryLimitOf(text: string): number {
  if (!/^\d{2,7}$/.test(text) || Number(text) < SMALLEST_MEMORY_LIMIT)
    throw new UsageError(`--max-memory takes a number of MiB, ${SMALLEST_MEMORY_LIMIT} or more, not ${text}`);
  return Number(text) * 2 ** 20;
}

function readArgsFile(path: string, readFile: Surroundings['readFile'], depth: number): string[] {
  if (depth >= DEEPEST_ARGS_FILE) throw new UsageError(`-args_file ${path} includes itself`);
  const text = readFile(path);
  if (typeof text !== 'string') throw new UsageError(`-args_file ${path} cannot be read (${text.error})`);
  return wordsOf(text);
}

/** Splits at white space, with quotes, backslashes and `#` comments. */
export function wordsOf(text: string): string[] {
  const words = text.match(/#.*|(?:"[^"]*"|'[^']*'|\\.|[^\s"'\\#])+/g) ?? [];
  return words
    .filter((word) => !word.startsWith('#'))
    .map((word) => word.replace(/"([^"]*)"|'([^']*)'|\\(.)/g, '$1$2$3'));
}
