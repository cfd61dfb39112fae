import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { atom, binaryOf, NIL } from '@beamscope/term';
import { expect, test } from 'vitest';
import { COMPILER_OPTIONS } from '../../../e2e/comparisons/cases.ts';
import { findOtp } from '../../../scripts/otp/find.ts';
import { RELEASES } from '../../../scripts/otp/releases.ts';
import { compileErlang } from '../../../scripts/support/erlang-compiler.ts';
import { History, Loopback } from '../src/index.ts';
import { show, TestNode } from './support.ts';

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

test('two nodes on one loopback are a cluster, and go back together to any moment', { timeout: 100_000 }, () => {
  const history = new History();
  const loopback = new Loopback(history, 'localhost', { now: () => 0 });
  const [server, client] = ['-sname a@localhost', '-sname b@localhost -dist_listen false'].map((flags) => {
    let node;
    const network = loopback.join((event) => node.ports.post(event));
    const all = `-noshell -noinput -setcookie biscuit -erl_epmd_port 4370 ${flags}`.split(' ');
    return new TestNode({ history, network, arguments: all, prepare: (made) => (node = made) });
  });
  const program = client.parse(`
    process_flag(trap_exit, true),
    {Pid, Monitor} = spawn_opt(a@localhost, timer, sleep, [infinity], [link, monitor]),
    unlink(Pid), link(Pid),
    Size = byte_size(erpc:call(a@localhost, binary, copy, [binary:copy(<<7>>, 2000000), 2])),
    disconnect_node(a@localhost),
    {Size, receive {'EXIT', Pid, A} -> A end, receive {'DOWN', Monitor, _, _, B} -> B end, net_adm:ping(a@localhost)}`);
  const process = client.start('erl_eval', 'exprs', program, NIL);
  function finish(checkpoints) {
    for (let idleRounds = 0; process.isAlive && idleRounds < 2; ) {
      checkpoints?.push(history.checkpoint());
      const outcomes = [server, client].map(({ node }) => node.runSlice());
      idleRounds = outcomes.includes('ran') ? 0 : idleRounds + 1;
    }
    return [show(process.exitReason[1] ?? process.exitReason), server.node.reductions, client.node.reductions];
  }
  const checkpoints = [];
  const first = finish(checkpoints);
  expect(first[0]).toBe('{4000000,noconnection,noconnection,pong}');
  for (const checkpoint of checkpoints.filter((_, at) => at % Math.ceil(checkpoints.length / 8) === 0).reverse()) {
    history.restore(checkpoint);
    expect(finish()).toEqual(first);
  }
});
