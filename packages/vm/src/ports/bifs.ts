import {
  Atom,
  atom,
  binaryOf,
  bytesOf,
  charlistOf,
  decodeUtf8,
  FALSE,
  iodataToBytes,
  isBinary,
  isTuple,
  listOf,
  NIL,
  Pid,
  Port,
  type Term,
  TRUE,
  textOf,
  UNDEFINED,
} from '@beamscope/term';
import { anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { flagsOf, optionsOf } from '../bifs/options.ts';
import { badarg, notImplemented } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { NORMAL, type Process } from '../processes/process.ts';
import { namesTraceFileDriver, openTraceFile } from '../tracing/file-driver.ts';
import { tracePortCommand, tracePortOpening, tracePortRequest } from '../tracing/port-events.ts';
import { ddllBifs } from './erl-ddll.ts';
import { framingOf } from './framing.ts';
import { isResolver, isSocketDriver, openResolver, openSocket } from './host-names.ts';
import { type Driver, OpenPort } from './port.ts';
import { openRamFile, RAM_FILE_DRIVER } from './ram-file.ts';
import { namesTtyDriver, openTty } from './tty-driver.ts';

// The BIFs of `erts_internal` report errors as values, which their callers in `erlang` raise.
const BADARG = atom('badarg');

function portOf({ node }: Process, term: Term): OpenPort | undefined {
  const found =
    term instanceof Port ? node.ports.find(term) : term instanceof Atom ? node.processes.named(term) : undefined;
  return found instanceof OpenPort ? found : undefined;
}

const streamDriver = (stream: 'stdout' | 'stderr'): Driver => ({
  output: ({ node }, bytes) => node.host.streams.write(stream, bytes),
  // The only operation asks for the size of the window, and this is the answer when there is none.
  control: () => NIL,
});

const programOf = (term: Term): string | undefined =>
  term instanceof Atom ? term.name : isBinary(term) ? decodeUtf8(bytesOf(term)) : textOf(term);

function openPort(process: Process, name: Term, settingList: Term): Result {
  const { node } = process;
  const options = optionsOf(settingList);
  const framing = options && framingOf(options);
  if (options === undefined || framing === undefined) return atom('badopt');
  const settings = options.map(([setting]) => setting);
  if (!isTuple(name) || !(name[0] instanceof Atom)) return BADARG;
  const program = programOf(name[1] ?? NIL);
  const command = name[0].name === 'spawn' ? program : undefined;
  if (command !== undefined && namesTraceFileDriver(command)) return openTraceFile(process, command);
  if (namesTtyDriver(command)) return openTty(process, command) ?? atom('einval');
  if (program === RAM_FILE_DRIVER && name[0].name !== 'spawn_executable')
    return openRamFile(process, settings.includes('binary'));
  if (name[0].name === 'spawn_driver') return isSocketDriver(program) ? openSocket(process) : BADARG;
  if (isResolver(program)) return openResolver(process);
  if (name[0].name !== 'fd') return notImplemented(`ports that start a program, such as ${program ?? 'this one'}`);
  const [, input, output] = name;
  if (
    name.length !== 3 ||
    ![input, output].every((descriptor) => descriptor === 0 || descriptor === 1 || descriptor === 2)
  )
    return BADARG;
  const driver = streamDriver(output === 2 ? 'stderr' : 'stdout');
  const port = node.ports.open(
    `${input}/${output}`,
    driver,
    { ...framing, binary: settings.includes('binary'), eof: settings.includes('eof') },
    process.pid,
  );
  process.link(port);
  tracePortOpening(process, port);
  if (input === 0 && (settings.includes('in') || !settings.includes('out'))) node.terminal.readThrough(port);
  return port.id;
}

/** What a 64-bit ERTS needs for a port beside its driver's state. */
const PORT_BYTES = 48;

const INFO = new Map<string, (port: OpenPort) => Term>([
  ['name', ({ description }) => charlistOf(description)],
  ['links', ({ links }) => listOf([...(links ?? [])].map(({ id }) => id))],
  ['id', ({ id }) => id.number],
  ['connected', ({ owner }) => owner],
  ['input', ({ bytesIn }) => bytesIn],
  ['output', ({ bytesOut }) => bytesOut],
  ['os_pid', () => UNDEFINED],
  ['registered_name', ({ name }) => name ?? NIL],
  ['monitors', () => NIL],
  ['monitored_by', ({ monitoredBy }) => listOf([...(monitoredBy ?? [])].map(({ watcher }) => watcher.pid))],
  ['queue_size', () => 0],
  ['locking', () => atom('driver_level')],
  ['parallelism', () => FALSE],
  ['memory', ({ driver }) => PORT_BYTES + (driver.heldBytes ?? 0)],
]);

const SUMMARY = ['name', 'links', 'id', 'connected', 'input', 'output', 'os_pid'];

const infoRow = (port: OpenPort, item: string): Term => [atom(item), INFO.get(item)?.(port) as Term];
const mayNamePort = (term: Term): boolean => term instanceof Port || term instanceof Atom;

export const portBifs = [
  ...ddllBifs,
  ...defineBifs('erlang', {
    'ports/0': processBif([], ({ node }) => listOf(node.ports.all().map(({ id }) => id))),
    'port_get_data/1': processBif([anyTerm], (process, name) => portOf(process, name)?.data ?? badarg()),
    'port_set_data/2': processBif([anyTerm, anyTerm], (process, name, data) => {
      const port = portOf(process, name);
      if (port === undefined) return badarg();
      port.willChange();
      port.data = data;
      return TRUE;
    }),
  }),
  ...defineBifs('erts_internal', {
    'open_port/2': processBif([anyTerm, anyTerm], openPort),
    'port_command/3': processBif([anyTerm, anyTerm, anyTerm], (process, name, data, options) => {
      const [port, bytes] = [portOf(process, name), iodataToBytes(data)];
      if (flagsOf(options, 'force', 'nosuspend') === undefined) return atom('badopt');
      if (port === undefined || bytes === undefined) return BADARG;
      tracePortCommand(port, process.pid, bytes);
      port.command(bytes);
      return TRUE;
    }),
    'port_control/3': processBif([anyTerm, anyTerm, anyTerm], (process, name, operation, data) => {
      const [port, bytes] = [portOf(process, name), iodataToBytes(data)];
      if (port === undefined || bytes === undefined || typeof operation !== 'number') return BADARG;
      tracePortRequest(port, process.pid, 'control', [operation, binaryOf(bytes)]);
      return port.driver.control(port, operation, bytes) ?? BADARG;
    }),
    // None of our drivers takes calls.
    'port_call/3': processBif([anyTerm, anyTerm, anyTerm], () => BADARG),
    'port_close/1': processBif([anyTerm], (process, name) => {
      const port = portOf(process, name);
      if (port === undefined) return BADARG;
      tracePortRequest(port, process.pid, 'close');
      port.close(NORMAL);
      return TRUE;
    }),
    'port_connect/2': processBif([anyTerm, anyTerm], (process, name, pid) => {
      const [port, owner] = [portOf(process, name), pid instanceof Pid ? process.node.processes.find(pid) : undefined];
      if (port === undefined || owner === undefined) return BADARG;
      if (!owner.links?.has(port)) {
        port.tracee?.noteLinkSignal('getting_linked', owner.pid);
        owner.tracee?.noteLinkSignal('getting_linked', port.id);
      }
      tracePortRequest(port, process.pid, 'connect', owner.pid);
      port.willChange();
      port.owner = owner.pid;
      owner.link(port);
      return TRUE;
    }),
    'port_info/1': processBif([anyTerm], (process, name) => {
      const port = portOf(process, name);
      if (port === undefined) return mayNamePort(name) ? UNDEFINED : BADARG;
      return listOf(
        [...(port.name === undefined ? [] : ['registered_name']), ...SUMMARY].map((item) => infoRow(port, item)),
      );
    }),
    'port_info/2': processBif([anyTerm, anyTerm], (process, name, item) => {
      const port = portOf(process, name);
      if (port === undefined) return mayNamePort(name) ? UNDEFINED : atom('badtype');
      if (!(item instanceof Atom && INFO.has(item.name))) return BADARG;
      return item.name === 'registered_name' && port.name === undefined ? NIL : infoRow(port, item.name);
    }),
  }),
];
