import { atom } from '@beamscope/term';
import { raiseError } from '../execution/errors.ts';
import { functionClause, raiseWithTrace } from '../execution/stacktrace.ts';
import { commaSeparated } from '../generate/builder.ts';
import { type Protection, protectedBy, unprotected } from './frames.ts';
import { labelNumber, op, register, source } from './operands.ts';
import type { Translator } from './translator.ts';

// A handler costs nothing until it is needed: each site knows its own, so the tag's slot stays empty.
const protect = (kind: Protection['kind']) =>
  op([register, labelNumber], (code, tag, label) => {
    code.emit`${tag} = 0;`;
    code.frame = protectedBy(code.frame, kind, label);
  });

function unprotect(code: Translator): void {
  code.frame = unprotected(code.frame);
}

const raiseTagged = (tag: string) =>
  op([source], (code, culprit) => code.raise(code.js`${raiseError}([${atom(tag)}, ${culprit}])`));

export const exceptionRules = {
  try: protect('try'),
  try_end: unprotect,
  try_case(code: Translator): void {
    unprotect(code);
    code.emit`${code.x(0)} = ${code.x(2)}.exceptionClass; ${code.x(1)} = ${code.x(2)}.reason;`;
  },
  catch: protect('catch'),
  catch_end: unprotect,

  build_stacktrace: (code: Translator) => code.emit`${code.x(0)} = ${code.x(0)}.stacktrace();`,
  raise: op([source, source], (code, trace, reason) =>
    code.raise(code.js`${raiseWithTrace}(${trace}.exceptionClass, ${reason}, ${trace})`),
  ),
  raw_raise: (code: Translator) =>
    code.raiseIf(code.js`(${code.x(0)} = ${raiseWithTrace}(${commaSeparated(code.xRegisters(3))})) === undefined`),

  func_info: (code: Translator) => code.raise(code.js`${functionClause}([${commaSeparated(code.parameters)}])`),
  badmatch: raiseTagged('badmatch'),
  badrecord: raiseTagged('badrecord'),
  case_end: raiseTagged('case_clause'),
  try_case_end: raiseTagged('try_clause'),
  if_end: (code: Translator) => code.raise(code.js`${raiseError}(${atom('if_clause')})`),
};
