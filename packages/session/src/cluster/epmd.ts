// The session's end of erlang/beamscope_epmd.erl.
import { charlistOf, FALSE, listOf, textOf } from '@beamscope/term';
import { aCount, anyTerm, badarg, bif, defineNifs, type Native, processBif } from '@beamscope/vm';
import type { Run } from '../run/run.ts';
import type { Member } from './member.ts';

export const EPMD_MODULE = 'beamscope_epmd';

export const epmdNatives = (run: Run): Native[] =>
  defineNifs(EPMD_MODULE, {
    'register/2': processBif([anyTerm, aCount], ({ node }, given, port) => {
      const [name, member] = [textOf(given), run.cluster.memberOf(node)];
      if (name === undefined || member === undefined) return badarg();
      if (run.cluster.members.some((other) => other !== member && listeningAs(run, other)?.name === name)) return FALSE;
      member.change({ registration: { name, port } });
      // No other listener has had this port lately, so no earlier life of the name has had it as its creation.
      return member.id * 2 ** 16 + port;
    }),
    'gateway/1': bif([anyTerm], (node) => run.gateway.portOf(textOf(node) ?? '') ?? FALSE),
    'registered/0': bif([], () =>
      listOf(
        run.cluster.members
          .flatMap((member) => listeningAs(run, member) ?? [])
          .map(({ name, port }) => [charlistOf(name), port]),
      ),
    ),
  });

/** A name holds as long as its node listens. */
const listeningAs = ({ sandbox }: Run, { registration, station }: Member): Member['registration'] =>
  registration && sandbox.loopback.listeners.get(registration.port)?.station === station ? registration : undefined;
