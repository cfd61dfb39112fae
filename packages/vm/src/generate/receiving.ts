import { machine } from '../execution/machine.ts';
import { TIMEOUT } from '../processes/process.ts';
import { type FunctionBuilder, SCRATCH } from './builder.ts';
import { Block, type Code } from './flow.ts';

/** Takes the next message that this `receive` has not looked at, or goes to `empty`. */
export function emitNextMessage(builder: FunctionBuilder, target: Code, empty: Block): void {
  builder.branch(builder.js`(${SCRATCH} = ${machine}.process.mailbox.peek()) === undefined`, empty);
  builder.emit`${target} = ${SCRATCH};`;
}

/**
 * Waits for a message, and then looks again at `retry`. The builder is left where the time has run out.
 * `suspendIf` saves the frame if a condition holds, so that it resumes at a block with its value in SCRATCH.
 */
export function emitTimedWait(
  builder: FunctionBuilder,
  timeout: Code,
  retry: Block,
  suspendIf: (condition: Code, resumed: Block) => void,
): void {
  const [resumed, timedOut] = [new Block(), new Block()];
  suspendIf(builder.js`${machine}.process.waitWithTimeout(${timeout}) === undefined`, resumed);
  builder.jump(timedOut);
  builder.block = resumed;
  builder.branch(builder.js`${SCRATCH} !== ${TIMEOUT}`, retry);
  builder.enter(timedOut);
}
