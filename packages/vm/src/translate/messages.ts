import { machine } from '../execution/machine.ts';
import { SCRATCH } from '../generate/builder.ts';
import { emitNextMessage, emitTimedWait } from '../generate/receiving.ts';
import { label, op, register, source } from './operands.ts';
import type { Translator } from './translator.ts';

export const messageRules = {
  loop_rec: op([label, register], (code, empty, target) => emitNextMessage(code, target, empty)),
  loop_rec_end: op([label], (code, retry) => {
    code.emit`${machine}.budget--; ${machine}.process.mailbox.skip();`;
    code.jump(retry);
    code.endPath();
  }),
  remove_message: (code: Translator) => code.emit`${machine}.process.takeMessage();`,
  wait: op([label], (code, retry) => {
    code.emit`${machine}.process.wait(); ${code.unwind(retry)}`;
    code.endPath();
  }),
  wait_timeout: op([label, source], (code, retry, timeout) =>
    emitTimedWait(
      code,
      timeout,
      retry,
      (condition, resumed) => code.emit`if (${condition}) { ${code.unwind(resumed, SCRATCH)} }`,
    ),
  ),
  timeout: (code: Translator) => code.emit`${machine}.process.endReceive();`,

  recv_marker_reserve: op(
    [register],
    (code, marker) => code.emit`${marker} = ${machine}.process.mailbox.receivedCount;`,
  ),
  recv_marker_bind: op(
    [source, source],
    (code, marker, reference) => code.emit`${machine}.process.mailbox.bindMarker(${marker}, ${reference});`,
  ),
  recv_marker_use: op([source], (code, reference) => code.emit`${machine}.process.mailbox.useMarker(${reference});`),
  recv_marker_clear: op(
    [source],
    (code, reference) => code.emit`${machine}.process.mailbox.clearMarker(${reference});`,
  ),
};
