import { readBeamFile } from '@beamscope/beam';
import { describe, expect, test } from 'vitest';
import { BOOTABLE_RELEASES, PACKED_OTP_ROOT } from '../src/index.ts';
import { TestNode } from './support.ts';

/** The natives that we lack. A call of one fails by name, and docs/compatibility.md has each group. */
const GAPS = {
  sockets: /^(prim_socket|prim_net):/,
  'coverage by the JIT': /^code:.*coverage/,
  'debugging of ERTS itself':
    /^(erts_debug:(breakpoint|dirty|display|dist_ext_to_term|[gs]et_internal_state|instructions|map_info)|erts_internal:(map_hashmap_children|system_check)\/)/,
  'terminal capabilities with parameters': /^prim_tty:(tgoto_nif|tinfo_nif)\//,
  // OTP reaches these only after an answer that our other natives never give.
  unreachable:
    /^(erl_tracer:|erts_literal_area_collector:|erts_trace_cleaner:|prim_tty:tty_read_signal|erlang:garbage_collect_message_area|erts_internal:(ets_|.*dirty|group_leader\/3|is_process_alive|request_system_task\/4))/,
};

const APPLICATIONS = /^(erts|kernel|stdlib|compiler)-/;

describe.each(BOOTABLE_RELEASES)('OTP %i', (release) => {
  test('we have every instruction and native of its own modules, or list it', () => {
    const { node, disk } = new TestNode({ release });
    const folders = disk
      .listDirectory(`${PACKED_OTP_ROOT}/lib`)
      .filter((name) => APPLICATIONS.test(name))
      .map((name) => `${PACKED_OTP_ROOT}/lib/${name}/ebin`);
    // Reading a file refuses any opcode that the translator has no rule for.
    const files = folders.flatMap((folder) =>
      disk
        .listDirectory(folder)
        .filter((name) => name.endsWith('.beam'))
        .map((name) => readBeamFile(disk.readFile(`${folder}/${name}`, 'loading'))),
    );
    expect(files.length).toBeGreaterThan(200);

    const nameOf = (file, { name, arity }) => `${file.name.name}:${name.name ?? name}/${arity}`;
    const missing = files.flatMap((file) =>
      stubsOf(file)
        .filter(({ name, arity }) => node.natives.find(file.name, name, arity) === undefined)
        .map((stub) => nameOf(file, stub)),
    );
    expect(missing.filter((name) => !Object.values(GAPS).some((gap) => gap.test(name)))).toEqual([]);

    const invented = files.flatMap((file) =>
      node.natives
        .of(file.name)
        .filter(
          ({ kind, name, arity }) =>
            kind === 'bif' && !file.exports.some((entry) => entry.name.name === name && entry.arity === arity),
        )
        .map((native) => nameOf(file, native)),
    );
    expect(invented).toEqual([]);
  });
});

/** The functions that only stand in for C code. */
function stubsOf(file) {
  const isStubCall = ({ name, operands }) =>
    name.startsWith('call_ext') && file.imports[operands[1].index].name.name === 'nif_error';
  if (!file.imports.some(({ name }) => name.name === 'nif_error')) return [];
  return file.functions.filter((entry) => file.instructionsOf(entry).some(isStubCall));
}
