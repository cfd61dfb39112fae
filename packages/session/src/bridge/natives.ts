// The session's end of erlang/beamscope_bridge.erl.
import { bytesOf, elementsOf, isBinary, isTuple, OK, type Term, textOf } from '@beamscope/term';
import { aCount, anyTerm, bif, defineNifs, type Native } from '@beamscope/vm';
import type { InputFile } from '../api.ts';
import type { Run } from '../run/run.ts';
import { BRIDGE_MODULE } from './perform.ts';

export const bridgeNatives = (run: Run): Native[] =>
  defineNifs(BRIDGE_MODULE, {
    'fetched/2': bif([aCount, anyTerm], (request, outcome) => {
      run.fetches.answer(request, textOf(outcome) ?? filesIn(outcome));
      return OK;
    }),
  });

const filesIn = (outcome: Term): InputFile[] =>
  (elementsOf(outcome) ?? []).flatMap((file) => {
    const [name, contents] = isTuple(file) && file.length === 2 ? [textOf(file[0]), file[1]] : [];
    return name !== undefined && isBinary(contents) ? [{ name, bytes: bytesOf(contents).slice() }] : [];
  });
