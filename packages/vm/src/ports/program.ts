// The ports `spawn` and `spawn_executable`, and `fd` beyond the standard streams.
import {
  Atom,
  atom,
  bytesOf,
  decodeUtf8,
  elementsOf,
  FALSE,
  isBinary,
  isTuple,
  NIL,
  type Term,
  textOf,
} from '@beamscope/term';
import type { Option } from '../bifs/options.ts';
import { notImplemented } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import type { Framing } from './framing.ts';
import type { PortEvent, Programs } from './outside.ts';
import type { Driver, OpenPort } from './port.ts';

/** What a pipe holds, and the queue at which ERTS then calls the port busy. */
const [PIPE_BYTES, BUSY_BYTES] = [65_536, 8192];

class ProgramDriver extends Versioned implements Driver {
  osPid: number | undefined = undefined;
  private unsentBytes = 0;
  private status: number | undefined = undefined;

  constructor(
    { node }: Process,
    private readonly programs: Programs,
    private readonly reportsExit: boolean,
    private readonly isWritten: boolean,
    private isRead: boolean,
  ) {
    super(node.history);
  }

  get queuedBytes(): number {
    return Math.max(0, this.unsentBytes - PIPE_BYTES);
  }

  output(port: OpenPort, bytes: Uint8Array): void {
    if (!this.isWritten) {
      port.close(atom('ebadf'));
      return;
    }
    this.willChange();
    this.unsentBytes += bytes.length;
    this.programs.write(port.id.number, bytes);
    if (this.queuedBytes >= BUSY_BYTES) port.setBusy(true);
  }

  control(): undefined {
    return undefined;
  }

  handle(port: OpenPort, event: PortEvent): void {
    this.willChange();
    if (event.kind === 'data') port.receiveStream(event.bytes);
    else if (event.kind === 'failed') port.close(atom(event.error));
    else if (event.kind === 'sent') {
      this.unsentBytes -= event.size;
      if (this.queuedBytes === 0) port.setBusy(false);
    } else if (event.kind === 'end') {
      this.isRead = false;
      this.finish(port);
    } else if (event.kind === 'exited' && this.reportsExit) {
      this.status = event.status;
      this.finish(port);
    }
  }

  stop(port: OpenPort): void {
    this.programs.close(port.id.number);
  }

  /** The status comes after all the data, whichever of the two we hear of first. */
  private finish(port: OpenPort): void {
    if (this.isRead || (this.reportsExit && this.status === undefined)) return;
    if (this.status !== undefined) port.tell(port.owner, [atom('exit_status'), this.status]);
    port.endInput();
  }
}

/** A name or an argument, as the operating system gets it. */
export function nativeTextOf(term: Term): string | undefined {
  const text = term instanceof Atom ? term.name : isBinary(term) ? decodeUtf8(bytesOf(term)) : textOf(term);
  return text?.includes('\0') ? undefined : text;
}

function environmentOf({ node }: Process, changes: Term): Record<string, string> | undefined {
  const variables = new Map(node.environment.keys().map((name) => [name, node.environment.get(name) as string]));
  for (const change of elementsOf(changes) ?? [NIL]) {
    if (!isTuple(change) || change.length !== 2) return undefined;
    const [name, value] = [textOf(change[0]), change[1] === FALSE ? '' : textOf(change[1])];
    if (!name || value === undefined || `${name}${value}`.includes('\0') || name.includes('=')) return undefined;
    if (value === '') variables.delete(name);
    else variables.set(name, value);
  }
  return Object.fromEntries(variables);
}

export interface PortOptions {
  readonly options: readonly Option[];
  readonly framing: Framing;
}

export const hasOption = ({ options }: PortOptions, wanted: string): boolean =>
  options.some(([name]) => name === wanted);

const optionValue = ({ options }: PortOptions, wanted: string): Term | undefined =>
  options.findLast(([name]) => name === wanted)?.[1];

/** A port goes both ways unless just one is asked for. */
export const directionsOf = (given: PortOptions): { isRead: boolean; isWritten: boolean } => ({
  isRead: hasOption(given, 'in') || !hasOption(given, 'out'),
  isWritten: hasOption(given, 'out') || !hasOption(given, 'in'),
});

export const settingsOf = (given: PortOptions) => ({
  ...given.framing,
  binary: hasOption(given, 'binary'),
  eof: hasOption(given, 'eof'),
});

/** With `isCommand`, a shell parses the text. Gives the port, or the reason why there is none. */
export function openProgram(process: Process, text: string, isCommand: boolean, given: PortOptions): Result {
  const { node } = process;
  const { programs } = node.host;
  const [argumentList, name, folder] = ['args', 'arg0', 'cd'].map((option) => optionValue(given, option));
  const texts = [name ?? NIL, folder ?? NIL, ...(elementsOf(argumentList ?? NIL) ?? [0])].map(nativeTextOf);
  const environment = environmentOf(process, optionValue(given, 'env') ?? NIL);
  if (texts.includes(undefined) || environment === undefined) return atom('badopt');
  if (isCommand && (argumentList !== undefined || name !== undefined)) return atom('badarg');
  const [nameText, folderText, ...argumentTexts] = texts as string[];
  const { isRead, isWritten } = directionsOf(given);
  const osPid = programs?.start(node.ports.nextNumber, {
    file: isCommand ? '/bin/sh' : text,
    arguments: isCommand ? ['-c', `exec ${text}`] : argumentTexts,
    name: name === undefined ? undefined : nameText,
    folder: node.openFiles.absolutePath(folderText),
    environment,
    isRead,
    isWritten,
    usesStandardStreams: given.options.findLast(([option]) => option.endsWith('use_stdio'))?.[0] !== 'nouse_stdio',
    mergesErrors: hasOption(given, 'stderr_to_stdout'),
  });
  if (programs === undefined || osPid === undefined)
    return notImplemented(`ports that start a program in a sandbox, such as ${text}`);
  if (typeof osPid === 'string') return atom(osPid);
  const driver = new ProgramDriver(process, programs, hasOption(given, 'exit_status'), isWritten, isRead);
  driver.osPid = osPid;
  return node.ports.openFor(process, text, driver, settingsOf(given)).id;
}

export function openDescriptors(process: Process, input: number, output: number, given: PortOptions): Result {
  const { ports, host } = process.node;
  if (host.programs?.openDescriptors === undefined)
    return notImplemented('ports for descriptors other than 0, 1 and 2 in a sandbox');
  const { isRead, isWritten } = directionsOf(given);
  const driver = new ProgramDriver(process, host.programs, false, isWritten, isRead);
  const port = ports.openFor(process, `${input}/${output}`, driver, settingsOf(given));
  host.programs.openDescriptors(port.id.number, isRead ? input : undefined, isWritten ? output : undefined);
  return port.id;
}
