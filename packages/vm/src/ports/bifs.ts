import {
  Atom,
  atom,
  binaryOf,
  charlistOf,
  FALSE,
  iodataToBytes,
  isTuple,
  listOf,
  NIL,
  Pid,
  Port,
  type Term,
  TRUE,
  type Tuple,
  UNDEFINED,
} from '@beamscope/term';
import { anIntegerIn } from '../bifs/data/arguments.ts';
import { anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { flagsOf, oneOf, optionsOf } from '../bifs/options.ts';
import { switchOut } from '../execution/control.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { hold } from '../processes/holding.ts';
import { NORMAL, type Process } from '../processes/process.ts';
import { namesTraceFileDriver, openTraceFile } from '../tracing/file-driver.ts';
import { tracePortCommand, tracePortRequest } from '../tracing/port-events.ts';
import { ddllBifs } from './erl-ddll.ts';
import { framingOf } from './framing.ts';
import { isResolver, resolverDriver } from './inet/resolver.ts';
import { TcpSocket } from './inet/tcp.ts';
import { UdpSocket } from './inet/udp.ts';
import { type Driver, LATER, OpenPort } from './port.ts';
import {
  directionsOf,
  hasOption,
  nativeTextOf,
  openDescriptors,
  openProgram,
  type PortOptions,
  settingsOf,
} from './program.ts';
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

const aDescriptor = anIntegerIn(0, 2 ** 31 - 1);
const isStandard = (descriptor: Term): boolean => descriptor === 0 || descriptor === 1 || descriptor === 2;

function openFd(process: Process, [, input, output, extra]: Tuple, given: PortOptions): Result {
  const { node } = process;
  if (extra !== undefined || output === undefined || !aDescriptor(input) || !aDescriptor(output)) return BADARG;
  if (!isStandard(input) || !isStandard(output)) return openDescriptors(process, input, output, given);
  const driver = streamDriver(output === 2 ? 'stderr' : 'stdout');
  const port = node.ports.openFor(process, `${input}/${output}`, driver, settingsOf(given));
  if (input === 0 && directionsOf(given).isRead) node.terminal.readThrough(port);
  return port.id;
}

/** Gives `undefined` if there is no driver of that name. */
function openDriver(process: Process, command: string, given: PortOptions): Term | undefined {
  if (command === 'tcp_inet') return new TcpSocket(process).port.id;
  if (command === 'udp_inet') return new UdpSocket(process).port.id;
  return command === RAM_FILE_DRIVER ? openRamFile(process, hasOption(given, 'binary')) : undefined;
}

function openPort(process: Process, name: Term, settingList: Term): Result {
  const options = optionsOf(settingList);
  const framing = options && framingOf(options);
  if (options === undefined || framing === undefined) return atom('badopt');
  if (!isTuple(name)) return BADARG;
  const given = { options, framing };
  const kind = oneOf(name[0], ['fd', 'spawn', 'spawn_driver', 'spawn_executable']);
  if (kind === 'fd') return openFd(process, name, given);
  const command = name.length === 2 ? nativeTextOf(name[1]) : undefined;
  if (kind === undefined || command === undefined) return BADARG;
  if (kind === 'spawn_driver') return openDriver(process, command, given) ?? BADARG;
  if (isResolver(command))
    return process.node.ports.openFor(process, command, resolverDriver, { binary: true, eof: true }).id;
  if (kind === 'spawn_executable') return openProgram(process, command, false, given);
  if (namesTraceFileDriver(command)) return openTraceFile(process, command);
  if (namesTtyDriver(command)) return openTty(process, command) ?? atom('einval');
  return openDriver(process, command, given) ?? openProgram(process, command, true, given);
}

function command(process: Process, name: Term, data: Term, options: Term): Result {
  const [port, bytes, flags] = [portOf(process, name), iodataToBytes(data), flagsOf(options, 'force', 'nosuspend')];
  if (flags === undefined) return atom('badopt');
  if (port === undefined || bytes === undefined) return BADARG;
  const mustWait = port.isBusy && !flags.includes('force');
  if (mustWait && flags.includes('nosuspend')) return FALSE;
  tracePortCommand(port, process.pid, bytes);
  port.command(bytes, process.pid);
  if (mustWait) port.holdWhileBusy(process);
  return process.unlessStopped(TRUE);
}

function control(process: Process, name: Term, operation: Term, data: Term): Result {
  const [port, bytes] = [portOf(process, name), iodataToBytes(data)];
  if (port === undefined || bytes === undefined || typeof operation !== 'number') return BADARG;
  tracePortRequest(port, process.pid, 'control', [operation, binaryOf(bytes)]);
  const answer = port.driver.control(port, operation, bytes, process) ?? BADARG;
  if (answer !== LATER) return answer;
  hold(process);
  return switchOut(BADARG);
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
  ['os_pid', ({ driver }) => driver.osPid ?? UNDEFINED],
  ['registered_name', ({ name }) => name ?? NIL],
  ['monitors', () => NIL],
  ['monitored_by', ({ monitoredBy }) => listOf([...(monitoredBy ?? [])].map(({ watcher }) => watcher.pid))],
  ['queue_size', ({ driver }) => driver.queuedBytes ?? 0],
  ['locking', () => atom('driver_level')],
  ['parallelism', () => FALSE],
  ['memory', ({ driver }) => PORT_BYTES + (driver.heldBytes ?? 0)],
]);

const SUMMARY = ['name', 'links', 'id', 'connected', 'input', 'output', 'os_pid'];

const infoRow = (port: OpenPort, item: string): Term => [atom(item), INFO.get(item)?.(port) as Term];
const mayNamePort = ({ node }: Process, term: Term): boolean =>
  term instanceof Port ? term.origin.name === node.origin.name : term instanceof Atom;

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
    'port_command/3': processBif([anyTerm, anyTerm, anyTerm], command),
    'port_control/3': processBif([anyTerm, anyTerm, anyTerm], control),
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
      if (port === undefined) return mayNamePort(process, name) ? UNDEFINED : BADARG;
      return listOf(
        [...(port.name === undefined ? [] : ['registered_name']), ...SUMMARY].map((item) => infoRow(port, item)),
      );
    }),
    'port_info/2': processBif([anyTerm, anyTerm], (process, name, item) => {
      const port = portOf(process, name);
      if (port === undefined) return mayNamePort(process, name) ? UNDEFINED : atom('badtype');
      if (!(item instanceof Atom && INFO.has(item.name))) return BADARG;
      return item.name === 'registered_name' && port.name === undefined ? NIL : infoRow(port, item.name);
    }),
  }),
];
