import { Cons, NIL } from '@beamscope/term';
import { commaSeparated, SCRATCH } from '../generate/builder.ts';
import { newTuple } from '../generate/tuples.ts';
import { each, ignored, label, op, register, rows, source, unsigned, value } from './operands.ts';

const t = SCRATCH;

/** A larger record is copied by a loop, to keep the code short. */
const LARGEST_SPELLED_RECORD = 32;

export const listRules = {
  is_nil: op([label, source], (code, fail, list) => code.branch(code.js`${list} !== ${NIL}`, fail)),
  is_nonempty_list: op([label, source], (code, fail, list) =>
    code.branch(code.js`!(${list} instanceof ${Cons})`, fail),
  ),
  // Read the cell first: `head` may be the very register that holds the list.
  get_list: op(
    [source, register, register],
    (code, list, head, tail) => code.emit`${t} = ${list}; ${head} = ${t}.head; ${tail} = ${t}.tail;`,
  ),
  get_hd: op([source, register], (code, list, head) => code.emit`${head} = ${list}.head;`),
  get_tl: op([source, register], (code, list, tail) => code.emit`${tail} = ${list}.tail;`),
  put_list: op(
    [source, source, register],
    (code, head, tail, target) => code.emit`${target} = new ${Cons}(${head}, ${tail});`,
  ),
};

export const tupleRules = {
  test_arity: op([label, source, unsigned], (code, fail, tuple, arity) =>
    code.branch(code.js`${tuple}.length !== ${arity}`, fail),
  ),
  is_tagged_tuple: op([label, source, unsigned, source], (code, fail, tuple, arity, tag) =>
    code.branch(code.js`!${Array.isArray}(${tuple}) || ${tuple}.length !== ${arity} || ${tuple}[0] !== ${tag}`, fail),
  ),
  get_tuple_element: op(
    [source, unsigned, register],
    (code, tuple, index, target) => code.emit`${target} = ${tuple}[${index}];`,
  ),
  // It follows `setelement/3` at once, so no checkpoint can hold the tuple yet.
  set_tuple_element: op(
    [source, source, unsigned],
    (code, element, tuple, index) => code.emit`${tuple}[${index}] = ${element};`,
  ),
  put_tuple2: op(
    [register, each(value)],
    (code, target, elements) => code.emit`${target} = ${newTuple(code, elements)};`,
  ),
  // Copies even where the compiler proved the record unshared, because a checkpoint may hold it.
  update_record: op(
    [ignored, unsigned, source, register, rows(unsigned, source)],
    (code, _hint, size, record, target, updates) => {
      if (size <= LARGEST_SPELLED_RECORD) {
        const updated = new Map(updates);
        const fields = Array.from(
          { length: size },
          (_, index) => updated.get(index + 1) ?? code.js`${record}[${index}]`,
        );
        code.emit`${target} = [${commaSeparated(fields)}];`;
      } else {
        code.emit`${t} = ${record}.slice();`;
        for (const [position, field] of updates) code.emit`${t}[${position - 1}] = ${field};`;
        code.emit`${target} = ${t};`;
      }
    },
  ),
};
