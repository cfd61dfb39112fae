import {
  type Atom,
  atom,
  binaryOf,
  booleanAtom,
  iodataToBytes,
  isInteger,
  isList,
  isTuple,
  listOf,
  mapOf,
  OK,
  Pid,
  Port,
  Reference,
  type Term,
  TermMap,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import { aBoolean, anAtom, anyTerm, aPid, aReference, aSmallInteger, defineBifs, processBif } from '../bifs/define.ts';
import { booleanOf, flagsOf } from '../bifs/options.ts';
import { badarg, raiseError } from '../execution/errors.ts';
import { chargeReductions, type Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import { Connection } from './connection.ts';
import { NO_NODE } from './protocol.ts';
import { requestSpawn } from './spawning.ts';

const BADARG = atom('badarg');
const GET_SIZE = atom('get_size');
const BYTES_PER_REDUCTION = 32;
/** The flags that a carrier may refuse, and those that need frames to arrive in order. */
const [REJECTABLE_FLAGS, ORDERED_FLAGS] = [0x80_2042, 0x2000];

const isNodeName = ({ name }: Atom): boolean => /^[\w-]+@[^@]+$/.test(name.replace(/[\u00c0-\u00ff]/g, 'a'));

function connectionOf(handle: Term): Connection | undefined {
  const resource = isTuple(handle) && handle[1] instanceof Reference ? handle[1].resource : undefined;
  return resource instanceof Connection ? resource : undefined;
}

function setNode({ node }: Process, name: Atom, creation: number): Result {
  const netKernel = node.processes.whereis(atom('net_kernel'));
  const isValid = isNodeName(name) && name !== NO_NODE && creation >= 0 && creation < 2 ** 32;
  if (!isValid || netKernel === undefined || node.distribution.isAlive) return badarg();
  node.distribution.becomeAlive(netKernel, name, creation);
  return TRUE;
}

function createChannel(process: Process, name: Term, carrier: Term, options: Term): Term {
  const { distribution, processes, ports } = process.node;
  const connection = anAtom(name) && distribution.isAlive ? distribution.find(name) : undefined;
  const controller =
    carrier instanceof Pid ? processes.find(carrier) : carrier instanceof Port ? ports.find(carrier) : undefined;
  if (connection?.state !== 'pending' || controller === undefined || !isTuple(options) || !isInteger(options[0]))
    return BADARG;
  if (distribution.known().some((other) => other.state === 'up' && other.controller === controller)) return BADARG;
  connection.willChange();
  connection.creation = aSmallInteger(options[1]) ? options[1] : 0;
  distribution.establish(connection, controller, Number(BigInt.asUintN(48, BigInt(options[0]))), process);
  return [OK, connection.handle];
}

/** Runs the body if the caller controls the connection that the handle names. */
function asController(process: Process, handle: Term, body: (connection: Connection) => Result): Result {
  const connection = connectionOf(handle);
  if (connection?.controller === process && connection.state === 'up') return body(connection);
  const controlsAny = process.node.distribution.known().some(({ controller }) => controller === process);
  return controlsAny ? badarg() : raiseError(atom('notsup'));
}

function getData(connection: Connection): Term {
  const frame = connection.takeFrame();
  if (frame === undefined) return atom('none');
  const data = listOf([binaryOf(frame)]);
  return connection.givesSize ? [frame.length, data] : data;
}

function putData(process: Process, handle: Term, data: Term): Result {
  const [connection, frame] = [connectionOf(handle), iodataToBytes(data)];
  if (connection === undefined || frame === undefined) return badarg();
  if ((connection.inputHandler ?? connection.controller) !== process) return raiseError(atom('notsup'));
  if (connection.state !== 'up') return badarg();
  chargeReductions(frame.length / BYTES_PER_REDUCTION);
  process.node.distribution.receive(connection, frame);
  return process.unlessStopped(OK);
}

function monitorNode(process: Process, name: Atom, flag: Atom): Result {
  const { origin, distribution } = process.node;
  if (name === origin.name) return TRUE;
  if (!distribution.isAlive) return raiseError(atom('notalive'));
  const connection = flag === TRUE ? distribution.reach(name) : distribution.find(name);
  connection?.monitors.changeNodeMonitors(process, flag === TRUE ? 1 : -1);
  return TRUE;
}

type NodeRow = readonly [name: Atom, type: string, connectionId: Term];

function nodeRows({ node }: Process, request: Term): NodeRow[] | undefined {
  const kinds = flagsOf(
    isList(request) ? request : listOf([request]),
    'visible',
    'hidden',
    'known',
    'this',
    'connected',
  );
  if (kinds === undefined) return undefined;
  const rows = node.distribution
    .known()
    .map(({ name, state, type, id }): NodeRow => (state === 'up' ? [name, type, id] : [name, 'known', UNDEFINED]));
  const isWanted = ([, type]: NodeRow): boolean =>
    kinds.some(
      (kind) =>
        kind === type || kind === 'known' || (kind === 'connected' && (type === 'visible' || type === 'hidden')),
    );
  return [...rows, [node.origin.name, 'this', UNDEFINED] as const].filter(isWanted);
}

function nodes(process: Process, request: Term): Result {
  const rows = nodeRows(process, request);
  return rows === undefined ? badarg() : listOf(rows.map(([name]) => name));
}

const [CONNECTION_ID, NODE_TYPE] = [atom('connection_id'), atom('node_type')];

function nodesWithInfo(process: Process, request: Term, wanted: Term): Result {
  const rows = nodeRows(process, request);
  const isItem = ([item, flag]: readonly [Term, Term]): boolean =>
    (item === CONNECTION_ID || item === NODE_TYPE) && booleanOf(flag) !== undefined;
  if (rows === undefined || !(wanted instanceof TermMap) || !wanted.entries().every(isItem)) return badarg();
  return listOf(
    rows.map(([name, type, id]) => {
      const items: [Term, Term][] = [
        [CONNECTION_ID, id],
        [NODE_TYPE, atom(type)],
      ];
      return [name, mapOf(items.filter(([item]) => wanted.get(item) === TRUE))];
    }),
  );
}

export const distributionBifs = [
  ...defineBifs('erlang', {
    'setnode/2': processBif([anAtom, aSmallInteger], setNode),
    'nodes/0': processBif([], (process) => nodes(process, atom('visible'))),
    'nodes/1': processBif([anyTerm], nodes),
    'nodes/2': processBif([anyTerm, anyTerm], nodesWithInfo),
    'monitor_node/2': processBif([anAtom, aBoolean], monitorNode),
    'monitor_node/3': processBif([anAtom, aBoolean, anyTerm], (process, name, flag, options) =>
      flagsOf(options, 'allow_passive_connect') === undefined ? badarg('badopt') : monitorNode(process, name, flag),
    ),
    // A local request is answered at once, so there is never one to abandon.
    'spawn_request_abandon/1': processBif([aReference], (process, reference) =>
      booleanAtom(
        process.node.distribution.known().some(({ spawnRequests }) => spawnRequests.abandon(process, reference)),
      ),
    ),

    'dist_ctrl_get_data/1': processBif([anyTerm], (process, handle) => asController(process, handle, getData)),
    'dist_ctrl_get_data_notification/1': processBif([anyTerm], (process, handle) =>
      asController(process, handle, (connection) => {
        connection.requestNotice();
        return OK;
      }),
    ),
    'dist_ctrl_get_opt/2': processBif([anyTerm, anyTerm], (process, handle, option) =>
      asController(process, handle, ({ givesSize }) => (option === GET_SIZE ? booleanAtom(givesSize) : badarg())),
    ),
    'dist_ctrl_set_opt/3': processBif([anyTerm, anyTerm, anyTerm], (process, handle, option, value) =>
      asController(process, handle, (connection) => {
        if (option !== GET_SIZE || !aBoolean(value)) return badarg();
        const old = connection.givesSize;
        connection.willChange();
        connection.givesSize = value === TRUE;
        return booleanAtom(old);
      }),
    ),
    'dist_ctrl_input_handler/2': processBif([anyTerm, anyTerm], (process, handle, pid) =>
      asController(process, handle, (connection) => {
        if (!aPid(pid) || pid.origin !== process.node.origin) return badarg();
        connection.willChange();
        connection.inputHandler = process.node.processes.find(pid);
        return OK;
      }),
    ),
    'dist_ctrl_put_data/2': processBif([anyTerm, anyTerm], putData),
    'dist_get_stat/1': processBif([anyTerm], (_process, handle) => {
      const connection = connectionOf(handle);
      if (connection === undefined || connection.state === 'closed') return badarg();
      return [OK, connection.framesIn, connection.framesOut, connection.pendingBytes];
    }),
  }),
  ...defineBifs('erts_internal', {
    'get_dflags/0': processBif([], ({ node }) => {
      const { offered, mandatory } = node.release.distributionFlags;
      return [atom('erts_dflags'), offered, mandatory, offered, REJECTABLE_FLAGS, ORDERED_FLAGS];
    }),
    'new_connection/1': processBif([anAtom], ({ node }, name) =>
      name === node.origin.name ? badarg() : node.distribution.findOrAdd(name).handle,
    ),
    'abort_pending_connection/2': processBif([anAtom, anyTerm], ({ node }, name, handle) => {
      const connection = connectionOf(handle);
      if (connection?.name !== name) return badarg();
      if (connection.state === 'pending') node.distribution.close(connection, UNDEFINED);
      return booleanAtom(connection.state !== 'up');
    }),
    'create_dist_channel/3': processBif([anyTerm, anyTerm, anyTerm], createChannel),
    'dist_spawn_request/4': processBif([anAtom, anyTerm, anyTerm, anAtom], requestSpawn),
  }),
];
