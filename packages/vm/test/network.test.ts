import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { atom, binaryOf, NIL } from '@beamscope/term';
import { expect, test } from 'vitest';
import { COMPILER_OPTIONS } from '../../../e2e/comparisons/cases.ts';
import { findOtp } from '../../../scripts/otp/find.ts';
import { RELEASES } from '../../../scripts/otp/releases.ts';
import { compileErlang } from '../../../scripts/support/erlang-compiler.ts';
import { TestNode } from './support.ts';

const comparison = (path) => fileURLToPath(new URL(`../../../e2e/comparisons/runtime/${path}`, import.meta.url));
const subject = new TestNode({ arguments: ['-noshell', '-noinput', '-setcookie', 'biscuit'] });

test('the virtual loopback does what a real one does, also again from any checkpoint', { timeout: 100_000 }, () => {
  const [beam] = compileErlang([comparison('inet_sockets.erl')], {
    ...findOtp(RELEASES[0]),
    options: COMPILER_OPTIONS,
  });
  subject.call('code', 'load_binary', atom('inet_sockets'), NIL, binaryOf(new Uint8Array(readFileSync(beam))));
  const { node, history } = subject;
  const process = subject.start('inet_sockets', 'main');
  const marks = [];
  for (let ticks = 0; process.isAlive; ticks++) {
    if (ticks % 41 === 0) marks.push({ checkpoint: history.checkpoint(), output: subject.output });
    subject.tick();
  }
  const { output } = subject;
  const { reductions } = node;
  expect(output).toBe(readFileSync(comparison('expected/inet_sockets.txt'), 'utf8'));
  for (const mark of marks.filter((_, at) => at % Math.ceil(marks.length / 8) === 0).reverse()) {
    history.restore(mark.checkpoint);
    subject.output = mark.output;
    subject.finish(process);
    expect([subject.output, node.reductions]).toEqual([output, reductions]);
  }
});

test('a sandbox reaches no other host and starts no program', () => {
  expect(subject.evaluate('gen_tcp:connect({192,0,2,1}, 80, [])')).toBe('{error,enetunreach}');
  expect(subject.evaluate('open_port({spawn, "true"}, [])')).toContain('not_implemented');
});

test('a checkpoint takes back the name of the node, and so does the end of net_kernel', () => {
  const before = subject.history.checkpoint();
  const start = 'net_kernel:start(a@localhost, #{name_domain => shortnames, dist_listen => false}), node(self())';
  expect(subject.evaluate(start)).toBe('a@localhost');
  const alive = subject.history.checkpoint();
  expect(subject.evaluate('net_kernel:stop(), node()')).toBe('nonode@nohost');
  subject.history.restore(alive);
  expect(subject.evaluate('node()')).toBe('a@localhost');
  subject.history.restore(before);
  expect(subject.evaluate('{node(), is_alive()}')).toBe('{nonode@nohost,false}');
});
