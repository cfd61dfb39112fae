// What the syntax of native records does: https://www.erlang.org/doc/system/ref_man_native_records.html
import type { RecordDeclaration } from '@beamscope/beam';
import { type Atom, atom, NativeRecord, type RecordShape, type Term } from '@beamscope/term';
import { raiseError } from '../execution/errors.ts';
import { machine, type Result, type Unwinding } from '../execution/machine.ts';

/** The name in `#_{}`. */
export const ANY_RECORD = atom('_');

export const badrecord = (culprit: Term): Unwinding => raiseError([atom('badrecord'), culprit]);

const fieldError =
  (reason: string) =>
  ({ module, name }: Pick<RecordShape, 'module' | 'name'>, field: Term): Unwinding =>
    raiseError([atom(reason), [[module, name], field]]);

export const badfield = fieldError('badfield');
const novalue = fieldError('novalue');

/** Finds fields in the records that pass one place in the code, which nearly always have one shape. */
export class FieldSet {
  /** A cache: where the fields are in the last shape that had them all. */
  private shape: RecordShape | undefined = undefined;
  positions: readonly number[] = [];

  constructor(readonly fields: readonly Term[]) {}

  /** Whether the shape has all the fields. If so, `positions` are theirs. */
  fits(shape: RecordShape): boolean {
    if (shape === this.shape) return true;
    const positions = this.fields.map((field) => shape.positionOf(field));
    if (!positions.every((position) => position !== undefined)) return false;
    this.shape = shape;
    this.positions = positions;
    return true;
  }

  /** For a shape that does not fit. */
  fail(shape: RecordShape): Unwinding {
    return badfield(shape, this.fields.find((field) => shape.positionOf(field) === undefined) as Term);
  }

  update({ shape, values }: NativeRecord, given: readonly Term[]): Result {
    return this.fits(shape) ? new NativeRecord(shape, this.filled(values, given)) : this.fail(shape);
  }

  create({ shape, defaults }: RecordDeclaration, given: readonly Term[]): Result {
    if (!this.fits(shape)) return this.fail(shape);
    const values = this.filled(defaults, given);
    const missing = values.indexOf(undefined);
    return missing < 0 ? new NativeRecord(shape, values as Term[]) : novalue(shape, shape.fields[missing]);
  }

  /** `#module:name{}`, which does not load the module. */
  createExported(module: Atom, name: Atom, given: readonly Term[]): Result {
    const declaration = machine.process.node.code.current(module)?.file.records.get(name);
    return declaration?.shape.isExported ? this.create(declaration, given) : badrecord([module, name]);
  }

  private filled<Slot>(before: readonly Slot[], given: readonly Term[]): (Slot | Term)[] {
    const values: (Slot | Term)[] = before.slice();
    for (let at = 0; at < given.length; at++) values[this.positions[at]] = given[at];
    return values;
  }
}
