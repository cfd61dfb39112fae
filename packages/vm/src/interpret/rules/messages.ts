import type { Term } from '@beamscope/term';
import { machine } from '../../execution/machine.ts';
import { TIMEOUT } from '../../processes/process.ts';
import type { LoweringRule, LoweringRules } from '../lowering.ts';
import { Op } from '../steps.ts';

const withMarker =
  (use: (reference: Term) => void): LoweringRule =>
  (code, operands) => {
    const reference = code.source(operands[0]);
    code.always((r) => use(r[reference] as Term));
  };

export const messageLowerings: LoweringRules = {
  loop_rec(code, operands) {
    const target = code.register(operands[1]);
    code.act((r) => {
      const message = machine.process.mailbox.peek();
      if (message !== undefined) r[target] = message;
      return message !== undefined;
    }, code.label(operands[0]));
  },
  loop_rec_end(code, operands) {
    const { program } = code;
    code.always(() => {
      // A function that searches long mailboxes is hot without many calls.
      program.countCall();
      machine.budget--;
      machine.process.mailbox.skip();
    });
    code.jump(code.label(operands[0]));
  },
  remove_message: (code) => code.always(() => machine.process.takeMessage()),
  // No x register is live across a wait.
  wait(code, operands) {
    code.callThrough(() => machine.process.wait(), false);
    code.jump(code.label(operands[0]));
  },
  wait_timeout(code, operands) {
    const timeout = code.source(operands[1]);
    code.callThrough((_room, r) => machine.process.waitWithTimeout(r[timeout] as Term), false);
    code.test(Op.IsTheAtom, operands[0], 0).atom = TIMEOUT;
  },
  timeout: (code) => code.always(() => machine.process.endReceive()),

  recv_marker_reserve(code, operands) {
    const marker = code.register(operands[0]);
    code.always((r) => {
      r[marker] = machine.process.mailbox.receivedCount;
    });
  },
  recv_marker_bind(code, operands) {
    const [marker, reference] = [code.source(operands[0]), code.source(operands[1])];
    code.always((r) => machine.process.mailbox.bindMarker(r[marker] as number, r[reference] as Term));
  },
  recv_marker_use: withMarker((reference) => machine.process.mailbox.useMarker(reference)),
  recv_marker_clear: withMarker((reference) => machine.process.mailbox.clearMarker(reference)),
};
