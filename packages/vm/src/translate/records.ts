import { atom, NativeRecord, NIL } from '@beamscope/term';
import { createRecord, getField, isAccessible, isShapeNamed, updateRecord } from '../execution/records.ts';
import { commaSeparated, SCRATCH, SECOND_SCRATCH } from '../generate/builder.ts';
import { constant, failure, ignored, label, op, register, rows, source, value } from './operands.ts';

const t = SCRATCH;
const EXTERNAL = atom('external');

// The tests of a name, of access and of fields come after the test that the term is a record.
export const recordRules = {
  is_any_native_record: op([label, source], (code, fail, term) =>
    code.branch(code.js`!(${term} instanceof ${NativeRecord})`, fail),
  ),
  is_native_record: op([label, source, source, source], (code, fail, record, module, name) =>
    code.branch(code.js`!${isShapeNamed}(${record}.shape, ${module}, ${name})`, fail),
  ),
  is_record_accessible: op([label, source, constant], (code, fail, record, scope) =>
    code.branch(code.js`!${isAccessible}(${record}, ${scope === EXTERNAL ? NIL : code.module.name})`, fail),
  ),
  // A target may be the register that holds the record, which the next clause needs if a field is missing.
  get_record_elements: op([label, source, rows(source, register)], (code, fail, record, entries) => {
    for (const [field, target] of entries) {
      code.branch(code.js`(${t} = ${record}.get(${field})) === undefined`, fail);
      code.emit`${target === record ? SECOND_SCRATCH : target} = ${t};`;
    }
    if (entries.some(([, target]) => target === record)) code.emit`${record} = ${SECOND_SCRATCH};`;
  }),
  get_record_field: op([failure, source, source, source, register], (code, fail, record, name, field, target) => {
    fail(code.js`(${t} = ${getField}(${record}, ${name}, ${code.module.name}, ${field})) === undefined`);
    code.emit`${target} = ${t};`;
  }),
  put_record: op(
    [failure, source, value, register, ignored, rows(constant, source)],
    (code, fail, name, before, target, _live, entries) => {
      const changes = code.js`${entries.map(([field]) => field)}, [${commaSeparated(entries.map(([, each]) => each))}]`;
      const made =
        before.constant === NIL
          ? code.js`${createRecord}(${name}, ${code.module}, ${changes})`
          : code.js`${updateRecord}(${before.code}, ${name}, ${code.module.name}, ${changes})`;
      fail(code.js`(${t} = ${made}) === undefined`);
      code.emit`${target} = ${t};`;
    },
  ),
};
