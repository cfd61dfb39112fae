import { booleanAtom } from '@beamscope/term';
import { Block, type Code, emitNextMessage, emitTimedWait, machine } from '@beamscope/vm/extension';
import { MESSAGE } from '../counterparts/origins.ts';
import type { ExpressionOf } from '../syntax/tree.ts';
import { compileBody, compileClauses } from './clauses.ts';
import type { Compiler, Destination } from './compiler.ts';
import { operand } from './expressions.ts';

export function compileReceive(
  code: Compiler,
  { clauses, after, at }: ExpressionOf<'receive'>,
  destination: Destination,
): void {
  const timeout = after && operand(code, after.timeout).code;
  const message = code.temporary();
  const [retry, empty, end] = [new Block(), new Block(), new Block()];
  const isProgram = code.definition !== undefined;
  const noteReceived = (...received: Code[]): void => {
    code.trace('received', ...received);
    if (isProgram) code.emit`${code.state}.stopWaiting();`;
  };
  code.trace('receive', code.level, booleanAtom(after !== undefined));
  code.enter(retry);

  code.scope.sideBySide([true, false], (isMatching) => {
    if (isMatching) {
      if (clauses.length === 0) return code.jump(empty);
      emitNextMessage(code, message, empty);
      code.scope.origins.set(message, MESSAGE);
      const skip = (): void => {
        code.emit`${machine}.process.mailbox.skip();`;
        code.jump(retry);
      };
      const onMatch = (): void => {
        code.emit`${machine}.process.takeMessage();`;
        noteReceived(message);
      };
      compileClauses(code, [message], clauses, destination, skip, { onMatch });
      return code.jump(end);
    }
    code.block = empty;
    const suspendIf = (condition: Code, resumed: Block): void => {
      const site = code.site(at, resumed);
      code.unwindIf(
        condition,
        site,
        isProgram
          ? code.js`${code.state}.startWaiting(${site}, ${code.level}, ${booleanAtom(after !== undefined)})`
          : 0,
      );
    };
    if (after === undefined || timeout === undefined) {
      suspendIf(code.js`${machine}.process.wait() === undefined`, retry);
      return code.emit`return;`;
    }
    emitTimedWait(code, timeout, retry, suspendIf);
    code.emit`${machine}.process.endReceive();`;
    noteReceived();
    compileBody(code, after.body, destination);
    code.jump(end);
  });
  code.block = end;
}
