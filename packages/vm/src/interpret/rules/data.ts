import { damaged, type Operand } from '@beamscope/beam';
import { FlatMap, LocalFun, type Term, TermMap, type Tuple } from '@beamscope/term';
import { firstBadkey, layoutOf } from '../../generate/maps.ts';
import { constant, operandList, unsigned } from '../../translate/operands.ts';
import { gather } from '../interpreter.ts';
import { isRegister, type LoweringRules, smallCount } from '../lowering.ts';
import { Op } from '../steps.ts';

const evenItems = (items: readonly Operand[]): Operand[] => items.filter((_, at) => at % 2 === 0);

export const dataLowerings: LoweringRules = {
  move(code, operands) {
    const target = code.register(operands[1]);
    const last = code.lastIf(Op.Move);
    if (!isRegister(operands[0])) {
      code.add(Op.Load, target, 0, 0, constant(operands[0]));
    } else if (last === undefined) {
      code.add(Op.Move, code.register(operands[0]), target);
    } else {
      last.become(Op.MoveTwo, last.a, last.b, code.register(operands[0]), target);
    }
  },
  swap: (code, operands) => code.add(Op.Swap, code.register(operands[0]), code.register(operands[1])),
  get_list(code, operands) {
    const [list, head, tail] = [code.source(operands[0]), code.register(operands[1]), code.register(operands[2])];
    const test = code.lastIf(Op.IsCons);
    if (test?.a === list) test.become(Op.MatchCons, list, head, tail);
    else code.add(Op.GetList, list, head, tail);
  },
  get_hd: (code, operands) => code.add(Op.GetHead, code.source(operands[0]), code.register(operands[1])),
  get_tl: (code, operands) => code.add(Op.GetTail, code.source(operands[0]), code.register(operands[1])),
  put_list: (code, operands) =>
    code.add(Op.PutList, code.source(operands[0]), code.source(operands[1]), code.register(operands[2])),
  get_tuple_element(code, operands) {
    const tuple = code.source(operands[0]);
    const index = smallCount(operands[1]);
    const target = code.register(operands[2]);
    const last = code.lastIf(Op.GetElement);
    const test = code.lastIf(Op.IsRecord);
    if (last?.a === tuple && last.b === index - 1 && last.c !== tuple)
      last.become(Op.GetTwoElements, tuple, last.b, last.c, target);
    else if (test?.a === tuple) test.become(Op.MatchRecord, tuple, test.b, index, target);
    else code.add(Op.GetElement, tuple, index, target);
  },
  put_tuple2(code, operands) {
    const [target, elements] = [code.register(operands[0]), operandList(operands[1])];
    if (elements.length === 2 || elements.length === 3) {
      const [first, second, third] = elements;
      const tag = isRegister(first) ? undefined : constant(first);
      const [b, c] = [code.source(second), third ? code.source(third) : 0];
      code.add(third ? Op.PutTriple : Op.PutPair, tag === undefined ? code.register(first) : 0, b, c, tag).d = target;
    } else {
      code.add(Op.PutTuple, target, 0, 0, code.gathered(elements));
    }
  },
  update_record(code, operands) {
    const [record, target, updates] = [code.source(operands[2]), code.register(operands[3]), operandList(operands[4])];
    const positions = evenItems(updates).map(unsigned);
    const { registers, constants } = code.gathered(evenItems(updates.slice(1)));
    code.always((r) => {
      const copy = (r[record] as Tuple).slice();
      for (let at = 0; at < positions.length; at++)
        copy[positions[at] - 1] = registers[at] < 0 ? constants[at] : (r[registers[at]] as Term);
      r[target] = copy;
    });
  },
  make_fun3(code, operands) {
    const lambda = code.module.lambdaAt(unsigned(operands[0]));
    const [target, environment] = [code.register(operands[1]), code.gathered(operandList(operands[2]))];
    if (environment.registers.length !== lambda.freeCount)
      throw damaged('a fun has the wrong number of free variables');
    if (lambda.freeCount === 0) {
      const fun = code.program.constantAt(code.position, () => new LocalFun(lambda, []));
      code.add(Op.Load, target, 0, 0, fun);
    } else {
      code.always((r) => {
        r[target] = new LocalFun(lambda, gather(r, environment));
      });
    }
  },
};

export const mapLowerings: LoweringRules = {
  put_map_assoc(code, operands) {
    const [given, target, items] = [operands[1], code.register(operands[2]), operandList(operands[4])];
    const isNew = given.kind === 'constant' && given.term instanceof TermMap && given.term.size === 0;
    const keys = () => evenItems(items).map((key) => (isRegister(key) ? undefined : constant(key)));
    const layout = isNew ? code.program.constantAt(code.position, () => layoutOf(keys())) : undefined;
    if (layout !== undefined) {
      const values = code.gathered(layout.entries.map((at) => items[2 * at + 1]));
      code.always((r) => {
        r[target] = new FlatMap(layout.keys, gather(r, values));
      });
      return;
    }
    const [source, pairs] = [code.source(given), code.gathered(items)];
    code.always((r) => {
      const terms = gather(r, pairs);
      let map = r[source] as TermMap;
      for (let at = 0; at < terms.length; at += 2) map = map.put(terms[at], terms[at + 1]);
      r[target] = map;
    });
  },
  put_map_exact(code, operands) {
    const [source, target] = [code.source(operands[1]), code.register(operands[2])];
    const pairs = code.gathered(operandList(operands[4]));
    code.act((r) => {
      const terms = gather(r, pairs);
      const map = (r[source] as TermMap).updateAll(terms);
      if (map === undefined) firstBadkey(r[source] as TermMap, terms);
      else r[target] = map;
      return map !== undefined;
    }, code.failure(operands[0]));
  },
  has_map_fields(code, operands) {
    const [source, keys] = [code.source(operands[1]), code.gathered(operandList(operands[2]))];
    code.act((r) => gather(r, keys).every((key) => (r[source] as TermMap).has(key)), code.label(operands[0]));
  },
  // A target may be the register that holds the map, which the next clause needs if a key is missing.
  get_map_elements(code, operands) {
    const [source, items] = [code.source(operands[1]), operandList(operands[2])];
    const { registers, constants } = code.gathered(evenItems(items));
    const targets = registers.map((_, at) => code.register(items[2 * at + 1]));
    code.act((r) => {
      const map = r[source] as TermMap;
      for (let at = 0; at < targets.length; at++) {
        const found = map.get(registers[at] < 0 ? constants[at] : (r[registers[at]] as Term));
        if (found === undefined) {
          r[source] = map;
          return false;
        }
        r[targets[at]] = found;
      }
      return true;
    }, code.label(operands[0]));
  },
};
