import type { Instruction, InstructionName, Operand } from '@beamscope/beam';

const DO_NOTHING = new Set<InstructionName>([
  'label',
  'line',
  'executable_line',
  'debug_line',
  'on_load',
  'nif_start',
  'int_code_end',
]);

const OPEN_A_RECEIVE = new Set<InstructionName>(['loop_rec', 'wait', 'wait_timeout']);
const CLOSE_A_RECEIVE = new Set<InstructionName>(['remove_message', 'timeout']);
const ALWAYS_JUMP = new Set<InstructionName>(['jump', 'select_val', 'select_tuple_arity', 'loop_rec_end', 'wait']);

export const flattened = (operands: readonly Operand[]): Operand[] =>
  operands.flatMap((operand) => (operand.kind === 'list' ? flattened(operand.items) : [operand]));

/** For each instruction of a function, whether a process can stop before it. */
export function stopsIn(instructions: readonly Instruction[]): boolean[] {
  const receiving = insideReceives(instructions);
  // The runtime takes an allocation and the `bs_put` instructions that fill it as one.
  return instructions.map(
    ({ name }, index) => !DO_NOTHING.has(name) && !name.startsWith('bs_put_') && !receiving.has(index),
  );
}

/** There the process has a place in its mailbox and perhaps a timer, which a `receive` in the evaluator would upset. */
function insideReceives(instructions: readonly Instruction[]): Set<number> {
  const labels = new Map<number, number>();
  const inside = new Set<number>();
  for (const [index, { name, operands }] of instructions.entries()) {
    if (name === 'label' && 'index' in operands[0]) labels.set(operands[0].index, index);
    if (OPEN_A_RECEIVE.has(name)) inside.add(index);
    if (name === 'recv_marker_use') inside.add(index + 1);
  }
  for (const index of inside) {
    const instruction = instructions.at(index);
    if (instruction === undefined || CLOSE_A_RECEIVE.has(instruction.name)) continue;
    if (!ALWAYS_JUMP.has(instruction.name)) inside.add(index + 1);
    for (const operand of flattened(instruction.operands))
      if (operand.kind === 'label') inside.add(labels.get(operand.index) ?? index);
  }
  return inside;
}
