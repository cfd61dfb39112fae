// The binding strengths of erl_parse's inop_prec/1 and preop_prec/1.

/** The least strength that the left operand may have, the operator's own, and the least on the right. */
export type Infix = readonly [left: number, own: number, right: number];

const row = (operators: string, infix: Infix): [string, Infix][] =>
  operators.split(' ').map((operator) => [operator, infix]);

export const INFIX = new Map([
  ...row('= ! ?=', [150, 100, 100]),
  ...row('orelse', [160, 150, 150]),
  ...row('andalso', [200, 160, 160]),
  ...row('== /= =< < >= > =:= =/=', [300, 200, 300]),
  ...row('++ --', [400, 300, 300]),
  ...row('+ - bor bxor bsl bsr or xor', [400, 400, 500]),
  ...row('* / div rem band and', [500, 500, 600]),
]);

export const CATCH = 0;
export const PREFIX = 600;
/** Calls, and the expressions with `#`. */
export const POSTFIX = 700;
export const PRIMARY = 900;
