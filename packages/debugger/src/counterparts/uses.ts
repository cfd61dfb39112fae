// Follows the registers of a compiled function to where it calls another of its module, or makes a fun of it.
import {
  type BeamFile,
  type BeamFunction,
  IMPORT_OPERAND,
  type Instruction,
  type Location,
  type Operand,
} from '@beamscope/beam';
import type { Term } from '@beamscope/term';
import { flattened } from '../instructions/stops.ts';
import {
  argument,
  built,
  builtOf,
  CONSTANT,
  MESSAGE,
  type Origin,
  type Passing,
  partOf,
  resultOf,
  UNKNOWN,
  valueIn,
} from './origins.ts';

/** What is passed is the arguments, or the fun's environment. */
export interface Use extends Passing {
  readonly kind: 'call' | 'tailCall' | 'fun';
  readonly target: BeamFunction;
  readonly location: Location | undefined;
}

/** By names such as `x0`. The origin of any other is unknown. */
type Registers = Map<string, Origin>;

const ENDS_PATH =
  /^(?:jump|select_.*|return|.*_last|call.*_only|badmatch|badrecord|.*case_end|if_end|raise|func_info|wait|loop_rec_end)$/;
const CHANGES_NOTHING =
  /^(?:is_.*|test_.*|select_.*|has_map_fields|recv_marker_(?:bind|use|clear)|wait_timeout|fconv)$/;
const CALLS = /^(?:call.*|apply.*|send|make_fun2|build_stacktrace|raw_raise|bs_init_writable|try_case|catch_end)$/;
const NEVER_RETURN = new Set(['error', 'exit', 'throw']);
/** The tag of a `try` or `catch` stands for its label. */
const HANDLER = '!';

const found = new WeakMap<BeamFunction, readonly Use[]>();

export function usesIn(file: BeamFile, entry: BeamFunction): readonly Use[] {
  const uses = found.get(entry) ?? follow(file, entry);
  found.set(entry, uses);
  return uses;
}

const indexIn = (operand: Operand | undefined): number => (operand && 'index' in operand ? operand.index : 0);
const nameOf = (operand: Operand | undefined): string =>
  operand?.kind === 'x' || operand?.kind === 'y' ? `${operand.kind}${operand.index}` : '';
const originIn = (registers: Registers, operand: Operand): Origin =>
  operand.kind === 'constant' ? CONSTANT : (registers.get(nameOf(operand)) ?? UNKNOWN);
const ysOf = (registers: Registers): Registers => new Map([...registers].filter(([name]) => name.startsWith('y')));

function follow(file: BeamFile, entry: BeamFunction): Use[] {
  const instructions = file.instructionsOf(entry);
  const labels = new Map<number, number>();
  let location: Location | undefined;
  const locations = instructions.map(({ name, operands }, index) => {
    if (name === 'label') labels.set(indexIn(operands[0]), index);
    if (name === 'line' || name === 'executable_line') location = file.location(indexIn(operands[0]));
    return location;
  });

  const before: (Registers | undefined)[] = [];
  const pending: number[] = [];
  function flow(index: number | undefined, registers: Registers): void {
    if (index === undefined || index >= instructions.length) return;
    const earlier = before[index];
    const agreed = earlier ? new Map([...earlier].filter(([name, from]) => registers.get(name) === from)) : registers;
    if (agreed.size === earlier?.size) return;
    before[index] = agreed;
    pending.push(index);
  }

  flow(labels.get(entry.entryLabel), new Map(Array.from({ length: entry.arity }, (_, at) => [`x${at}`, argument(at)])));
  for (let index = pending.pop(); index !== undefined; index = pending.pop()) {
    const [instruction, registers] = [instructions[index], before[index] as Registers];
    const { name, operands } = instruction;
    const after = CHANGES_NOTHING.test(name) ? registers : effectOf(file, instruction, registers, locations[index]);
    if (!name.startsWith('call') && name !== 'try' && name !== 'catch')
      for (const operand of flattened(operands).filter(({ kind }) => kind === 'label'))
        for (const state of [registers, after]) flow(labels.get(indexIn(operand)), state);
    if (name !== 'try_end' && name !== 'try_case' && name !== 'catch_end')
      for (const origin of registers.values())
        if (origin.startsWith(HANDLER)) flow(labels.get(Number(origin.slice(1))), ysOf(registers));
    const callee = name === 'call_ext' ? file.imports.at(indexIn(operands[1])) : undefined;
    const raises = callee?.module.name === 'erlang' && callee.arity === 1 && NEVER_RETURN.has(callee.name.name);
    if (!ENDS_PATH.test(name) && !raises) flow(index + 1, after);
  }
  return instructions.flatMap((instruction, index) => {
    const use = useBy(file, instruction);
    if (use === undefined) return [];
    const { kind, target, operands } = use;
    const passed = operands.map((operand) => originIn(before[index] ?? new Map(), operand));
    const literals = operands.map((operand, at) =>
      passed[at] === CONSTANT ? literalIn(instructions, index, operand) : undefined,
    );
    return [{ kind, target, location: locations[index], passed, literals }];
  });
}

function useBy(
  file: BeamFile,
  { name, operands }: Instruction,
): (Pick<Use, 'kind' | 'target'> & { readonly operands: readonly Operand[] }) | undefined {
  const xs = (length: number) => Array.from({ length }, (_, index): Operand => ({ ...X0, index }));
  if (name === 'call' || name === 'call_last' || name === 'call_only') {
    const target = file.functionAt(indexIn(operands[1]));
    return { kind: name === 'call' ? 'call' : 'tailCall', target, operands: xs(target.arity) };
  }
  const lambda = name === 'make_fun2' || name === 'make_fun3' ? file.lambdas.at(indexIn(operands[0])) : undefined;
  if (lambda === undefined) return undefined;
  const environment = name === 'make_fun2' ? xs(lambda.freeCount) : flattened(operands.slice(2));
  return { kind: 'fun', target: file.functionAt(lambda.label), operands: environment };
}

/** A constant is an operand itself, or is moved to its register just before it is used. */
function literalIn(instructions: readonly Instruction[], index: number, operand: Operand): Term | undefined {
  if (operand.kind === 'constant') return operand.term;
  const last = instructions.findLast(
    ({ name, operands }, at) =>
      at < index && (name === 'label' || flattened(operands).some((each) => nameOf(each) === nameOf(operand))),
  );
  return last?.name === 'move' && last.operands[0].kind === 'constant' ? last.operands[0].term : undefined;
}

function effectOf(file: BeamFile, instruction: Instruction, before: Registers, at: Location | undefined): Registers {
  const { name, operands } = instruction;
  if (name === 'trim' || name === 'deallocate') {
    const moved = [...before].map(([register, origin]) => {
      const index = Number(register.slice(1)) - indexIn(operands[0]);
      return [register.startsWith('x') ? register : index < 0 ? '' : `y${index}`, origin] as const;
    });
    return new Map(moved.filter(([register]) => register !== ''));
  }
  const after = CALLS.test(name) ? ysOf(before) : new Map(before);
  for (const [target, origin] of writtenBy(file, instruction, (operand) => originIn(before, operand), at)) {
    if (origin === UNKNOWN) after.delete(nameOf(target));
    else if (nameOf(target) !== '') after.set(nameOf(target), origin);
  }
  return after;
}

const X0 = { kind: 'x', index: 0, type: undefined } as const;

function writtenBy(
  file: BeamFile,
  { name, operands }: Instruction,
  from: (operand: Operand) => Origin,
  at: Location | undefined,
): (readonly [Operand, Origin])[] {
  const [first, second, third] = operands;
  const importAt = CALLS.test(name) ? undefined : IMPORT_OPERAND[name];
  const bif = importAt === undefined ? undefined : file.imports.at(indexIn(operands[importAt]));
  if (bif !== undefined) return [[operands[operands.length - 1], resultOf(bif.name, bif.arity)]];
  switch (name) {
    case 'move':
      return [[second, from(first)]];
    case 'swap':
      return [
        [first, from(second)],
        [second, from(first)],
      ];
    case 'get_list':
      return [
        [second, partOf(from(first), 'head')],
        [third, partOf(from(first), 'tail')],
      ];
    case 'get_hd':
    case 'get_tl':
      return [[second, partOf(from(first), name === 'get_hd' ? 'head' : 'tail')]];
    case 'get_tuple_element':
      return [[third, partOf(from(first), indexIn(second))]];
    case 'get_map_elements':
      return flattened([third]).flatMap((key, index, items) =>
        index % 2 === 1
          ? []
          : [[items[index + 1], key.kind === 'constant' ? valueIn(from(second), key.term) : UNKNOWN]],
      );
    case 'put_list':
      return [[third, builtOf('cons', [from(first), from(second)])]];
    case 'put_tuple2':
      return [[first, builtOf('tuple', flattened([second]).map(from))]];
    case 'put_map_assoc':
    case 'put_map_exact':
      return [[third, built('map')]];
    case 'bs_create_bin':
      return [[operands[4], built('bits')]];
    case 'update_record':
      return [[operands[3], UNKNOWN]];
    case 'bs_start_match3':
    case 'bs_start_match4':
      return [[operands[3], UNKNOWN]];
    case 'make_fun3':
      return [[second, built('fun')]];
    case 'loop_rec':
      return [[second, MESSAGE]];
    case 'try':
    case 'catch':
      return [[first, `${HANDLER}${indexIn(second)}`]];
    case 'call':
    case 'call_ext': {
      const callee = name === 'call' ? file.functionAt(indexIn(second)) : file.imports.at(indexIn(second));
      // The source has a comprehension there, and no call.
      return callee && !callee.name.name.startsWith('-') ? [[X0, resultOf(callee.name, callee.arity, at?.line)]] : [];
    }
    case 'call_fun2':
      return [];
    default:
      return flattened(operands).map((operand) => [operand, UNKNOWN]);
  }
}
