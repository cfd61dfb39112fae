// OTP 28's support for debuggers in ERTS, as on a node that was started without `+D`.
import { atom, FALSE, NIL } from '@beamscope/term';
import { badarg, raiseError } from '../../execution/errors.ts';
import { anAtom, anyTerm, bif, defineBifs, processBif } from '../define.ts';

const switchedOff = (arity: number) => bif(new Array(arity).fill(anyTerm), () => raiseError(atom('undef')));

export const erlDebuggerBifs = [
  ...defineBifs('erl_debugger', {
    'supported/0': bif([], () => FALSE),
    'breakpoint/3': switchedOff(3),
    'breakpoints/1': switchedOff(1),
    'breakpoints/3': switchedOff(3),
    'instrumentations/0': switchedOff(0),
    'peek_stack_frame_slot/4': switchedOff(4),
    'peek_xreg/3': switchedOff(3),
    'register/1': switchedOff(1),
    'stack_frames/2': switchedOff(2),
    'toggle_instrumentations/1': switchedOff(1),
    'unregister/2': switchedOff(2),
    'whereis/0': switchedOff(0),
    'xregs_count/1': switchedOff(1),
  }),
  ...defineBifs('erts_internal', { 'notify_breakpoint_hit/3': switchedOff(3) }),
  ...defineBifs('code', {
    // Such a node drops the `debug_line` instructions, and with them all that the chunk says.
    'get_debug_info/1': processBif([anAtom], (process, module) => {
      const version = process.node.code.current(module);
      if (version === undefined) return badarg();
      return version.file.chunks.has('DbgB') ? NIL : atom('none');
    }),
  }),
];
