import { parseArgs } from 'node:util';

/** A mistake of the user's, or a state of the machine, that the message explains. */
export class ServeError extends Error {}

export const HELP = `Beamscope is an Erlang runtime and a visual debugger that run in a browser tab.

Usage:
  beamscope [--port N] [--no-open] [--connect NODE]... [PATH...]
      Serve the page on this machine, with these files or folders opened.
      The page loads a .beam file again when you rebuild it.
  beamscope erl [--otp 25|27|29 | --otp-root DIR] [ERL FLAGS]
      Run a node in the terminal, as erl does.
  beamscope replay FILE_OR_LINK
      Replay a session file or a link in a sandbox, and say whether it came out exactly.

Options:
  --port N        Listen on this port; 0 takes any free one.
  --no-open       Print the address without opening a browser.
  --connect NODE  Let the page reach this running node. It may be given several times.
  --cookie TEXT   The cookie of those nodes, if it is not the one in ~/.erlang.cookie.
  -h, --help      Print this text.
  -v, --version   Print the version.`;

export interface ServeOptions {
  readonly help: boolean;
  readonly version: boolean;
  readonly port: number | undefined;
  readonly openBrowser: boolean;
  readonly nodes: readonly string[];
  readonly cookie: string | undefined;
  readonly paths: readonly string[];
}

const OPTIONS = {
  port: { type: 'string' },
  'no-open': { type: 'boolean' },
  connect: { type: 'string', multiple: true },
  cookie: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function parseOptions(commandArguments: readonly string[]): ServeOptions {
  // Not strict, since its own messages speak of Node.js's API rather than of this command.
  const { values, positionals, tokens } = parseArgs({
    args: [...commandArguments],
    options: OPTIONS,
    strict: false,
    tokens: true,
  });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    if (!Object.hasOwn(OPTIONS, token.name))
      throw new ServeError(`There is no option ${commandArguments[token.index]}. See beamscope --help.`);
    const hasValue = OPTIONS[token.name as keyof typeof OPTIONS].type === 'string';
    if (!hasValue && token.value !== undefined) throw new ServeError(`${token.rawName} takes no value.`);
    if (hasValue && token.name !== 'port' && !token.value) throw new ServeError(`${token.rawName} needs a value.`);
  }
  if (values.cookie !== undefined && values.connect === undefined) throw new ServeError('--cookie is for --connect.');
  return {
    help: values.help === true,
    version: values.version === true,
    port: values.port === undefined ? undefined : parsePort(values.port),
    openBrowser: values['no-open'] !== true,
    nodes: (values.connect ?? []) as string[],
    cookie: values.cookie as string | undefined,
    paths: positionals,
  };
}

function parsePort(given: string | boolean): number {
  if (typeof given === 'string' && /^\d+$/.test(given) && Number(given) <= 65535) return Number(given);
  throw new ServeError(`--port takes a number from 0 to 65535${typeof given === 'string' ? `, not "${given}"` : ''}.`);
}
