import { encodeUtf8 } from '@beamscope/term';
import { expect, test } from 'vitest';
import { TestNode } from './support.ts';

test('the shell of OTP 25 edits and recalls lines on a terminal', () => {
  const screen = { size: () => ({ columns: 40, rows: 10 }), setRawInput() {} };
  const machine = new TestNode({ release: 25, arguments: [], screen });
  const type = (keys, prompt) => {
    machine.node.terminal.input(encodeUtf8(keys));
    machine.runUntil(() => machine.output.endsWith(prompt));
  };
  machine.runUntil(() => machine.output.endsWith('1> '));
  type('12.\x1b[D\x7f7\r', '2> ');
  type('\x1b[A', '17.');
  type('\x012 * \r', '3> ');
  type('io:columns().\r', '4> ');
  expect(machine.output.match(/(?<=\r\n).*(?=\r\n[234]> )/g)).toEqual(['17', '34', '{ok,40}']);
});
