import { atom, ERROR, elementsOf, isTuple, lengthOf, type Term } from '@beamscope/term';
import { badarg, notImplemented, raiseError } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Process } from '../../processes/process.ts';
import { aBoolean, anAtom, anyTerm, aSmallInteger, bif, defineBifs, processBif } from '../define.ts';
import { flagsOf } from '../options.ts';

// What the BIFs of distribution do on a node that is not alive, which ours cannot yet become.

const notAController = (arity: number) =>
  bif(
    Array.from({ length: arity }, () => anyTerm),
    () => raiseError(atom('notsup')),
  );
const noSuchConnection = (arity: number) =>
  bif(
    Array.from({ length: arity }, () => anyTerm),
    () => badarg(),
  );

const monitorNode = ({ node }: Process, name: Term): Result =>
  name === node.origin.name ? atom('true') : raiseError(atom('notalive'));

function remoteSpawnRequest(process: Process, _node: Term, call: Term, optionList: Term, caller: Term): Term {
  const options = elementsOf(optionList);
  if (!isTuple(call) || !anAtom(call[0]) || !anAtom(call[1]) || lengthOf(call[2]) < 0 || options === undefined)
    return atom('badarg');
  const option = (name: string): Term | undefined =>
    options.findLast((each) => each === atom(name) || (isTuple(each) && each[0] === atom(name)));
  const setting = (name: string): Term | undefined => (option(name) as Term[] | undefined)?.[1];
  const request = process.node.makeReference();
  if (setting('reply') !== atom('no') && setting('reply') !== atom('success_only')) {
    process.deliver([setting('reply_tag') ?? atom('spawn_reply'), request, ERROR, atom('noconnection')]);
  }
  return caller === atom('spawn_request') ? request : [request, atom(String(option('monitor') !== undefined))];
}

export const distributionBifs = [
  ...defineBifs('erlang', {
    'setnode/2': bif([anAtom, aSmallInteger], () => notImplemented('distribution')),
    'monitor_node/2': processBif([anAtom, aBoolean], monitorNode),
    'monitor_node/3': processBif([anAtom, aBoolean, anyTerm], (process, name, _flag, options) =>
      flagsOf(options, 'allow_passive_connect') === undefined ? badarg('badopt') : monitorNode(process, name),
    ),
    'dist_ctrl_get_data/1': notAController(1),
    'dist_ctrl_get_data_notification/1': notAController(1),
    'dist_ctrl_get_opt/2': notAController(2),
    'dist_ctrl_input_handler/2': notAController(2),
    'dist_ctrl_set_opt/3': notAController(3),
    'dist_ctrl_put_data/2': noSuchConnection(2),
    'dist_get_stat/1': noSuchConnection(1),
  }),
  ...defineBifs('erts_internal', {
    'create_dist_channel/3': bif([anyTerm, anyTerm, anyTerm], () => atom('badarg')),
    'dist_spawn_request/4': processBif([anAtom, anyTerm, anyTerm, anAtom], remoteSpawnRequest),
  }),
];
