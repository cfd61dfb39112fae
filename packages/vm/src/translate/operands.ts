import { damaged, type Operand } from '@beamscope/beam';
import type { Term } from '@beamscope/term';
import type { Failure, Value } from '../generate/builder.ts';
import type { Block, Code } from '../generate/flow.ts';
import type { Translator } from './translator.ts';

/** Checks that an operand is of the kind that its instruction takes, and gives it in a form to work with. */
export type OperandKind<Form> = (operand: Operand | undefined, translator: Translator) => Form;

export type Rule = (translator: Translator, operands: readonly Operand[]) => void;

type Forms<Kinds extends readonly OperandKind<unknown>[]> = {
  [Position in keyof Kinds]: Kinds[Position] extends OperandKind<infer Form> ? Form : never;
};

/** An instruction: its operands, then the JavaScript that it becomes. */
export const op =
  <const Kinds extends readonly OperandKind<unknown>[]>(
    kinds: Kinds,
    emit: (translator: Translator, ...forms: Forms<Kinds>) => void,
  ): Rule =>
  (translator, operands) =>
    emit(translator, ...(kinds.map((kind, at) => kind(operands[at], translator)) as Forms<Kinds>));

/** For what only a heap or the loader of ERTS needs. */
export const nothing: Rule = () => {};

export const mismatch = (expected: string): Error => damaged(`an instruction lacks ${expected} among its operands`);

export const ignored = (): undefined => undefined;

export const unsigned = (operand: Operand | undefined): number => {
  if (operand?.kind === 'unsigned') return operand.index;
  throw mismatch('a number');
};

export const constant = (operand: Operand | undefined): Term => {
  if (operand?.kind === 'constant') return operand.term;
  if (operand?.kind === 'unsigned') return operand.index;
  throw mismatch('a constant');
};

export const register: OperandKind<Code> = (operand, translator) => {
  if (operand?.kind === 'x') return translator.x(operand.index);
  if (operand?.kind === 'y') return translator.y(operand.index);
  throw mismatch('a register');
};

export const floatRegister: OperandKind<Code> = (operand, translator) => {
  if (operand?.kind === 'floatRegister') return translator.variable('f', operand.index);
  throw mismatch('a float register');
};

export const value: OperandKind<Value> = (operand, translator) =>
  operand?.kind === 'x' || operand?.kind === 'y'
    ? { code: register(operand, translator), range: translator.rangeOf(operand.type) }
    : translator.constant(constant(operand));

export const source: OperandKind<Code> = (operand, translator) => value(operand, translator).code;

export const labelNumber = (operand: Operand | undefined): number => {
  if (operand?.kind === 'label') return operand.index;
  throw mismatch('a label');
};

export const label: OperandKind<Block> = (operand, translator) => translator.blockAt(labelNumber(operand));

/** A label, where 0 means that a failure is an exception. */
export const failure: OperandKind<Failure> = (operand, translator) =>
  labelNumber(operand) === 0
    ? translator.raiseIf
    : (condition) => translator.branch(condition, label(operand, translator));

export const operandList = (operand: Operand | undefined): readonly Operand[] => {
  if (operand?.kind === 'list') return operand.items;
  throw mismatch('a list');
};

export const each =
  <Form>(kind: OperandKind<Form>): OperandKind<Form[]> =>
  (operand, translator) =>
    operandList(operand).map((item) => kind(item, translator));

/** A list that repeats a row of operands. */
export const rows =
  <const Kinds extends readonly OperandKind<unknown>[]>(...kinds: Kinds): OperandKind<Forms<Kinds>[]> =>
  (operand, translator) => {
    const items = operandList(operand);
    return Array.from(
      { length: Math.ceil(items.length / kinds.length) },
      (_, row) => kinds.map((kind, at) => kind(items[row * kinds.length + at], translator)) as Forms<Kinds>,
    );
  };
