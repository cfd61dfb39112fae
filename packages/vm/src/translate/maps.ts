import { TermMap } from '@beamscope/term';
import { commaSeparated, SCRATCH, SECOND_SCRATCH } from '../generate/builder.ts';
import { firstBadkey, layoutOf, newMap } from '../generate/maps.ts';
import { each, failure, ignored, label, op, register, rows, source, value } from './operands.ts';

const t = SCRATCH;

// The compiler tests that the operand is a map before any of these.
export const mapRules = {
  put_map_assoc: op(
    [ignored, value, register, ignored, rows(value, source)],
    (code, _fail, map, target, _live, entries) => {
      if (map.constant instanceof TermMap && map.constant.size === 0) {
        const layout = code.program.constantAt(code.position, () => layoutOf(entries.map(([key]) => key.constant)));
        code.emit`${target} = ${newMap(code, entries, layout)};`;
        return;
      }
      code.emit`${t} = ${map.code};`;
      for (const [key, field] of entries) code.emit`${t} = ${t}.put(${key.code}, ${field});`;
      code.emit`${target} = ${t};`;
    },
  ),
  put_map_exact: op(
    [failure, source, register, ignored, rows(source, source)],
    (code, fail, map, target, _live, entries) => {
      const pairs = commaSeparated(entries.flat());
      const updated = entries.length === 1 ? code.js`${map}.update(${pairs})` : code.js`${map}.updateAll([${pairs}])`;
      fail(code.js`(${t} = ${updated}) === undefined`, code.js`${firstBadkey}(${map}, [${pairs}])`);
      code.emit`${target} = ${t};`;
    },
  ),
  has_map_fields: op([label, source, each(source)], (code, fail, map, keys) => {
    for (const key of keys) code.branch(code.js`!${map}.has(${key})`, fail);
  }),
  // A target may be the register that holds the map, which the next clause needs if a key is missing.
  get_map_elements: op([label, source, rows(source, register)], (code, fail, map, entries) => {
    for (const [key, target] of entries) {
      code.branch(code.js`(${t} = ${map}.get(${key})) === undefined`, fail);
      code.emit`${target === map ? SECOND_SCRATCH : target} = ${t};`;
    }
    if (entries.some(([, target]) => target === map)) code.emit`${map} = ${SECOND_SCRATCH};`;
  }),
};
