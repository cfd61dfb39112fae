import { expect, test } from 'vitest';
import { Arena } from '../src/allocators/carriers.ts';
import { parseAllocatorFlags } from '../src/index.ts';
import { TestNode } from './support.ts';

const KIB = 1024;
const settings = (flags) => parseAllocatorFlags(flags.split(' '));

function arenaWith(flags, ...blocks) {
  const arena = new Arena(settings(flags).binary_alloc);
  for (const [bytes, count = 1] of blocks) arena.place(bytes, count);
  return arena.carriers;
}

test('carriers grow by the flags, to the sizes that ERTS gives them', () => {
  const carriers = arenaWith('+MBsmbcs 300 +MBlmbcs 3300 +MBmbcgs 3 +MBsbct 100', [50_056, 300], [200_056]);
  expect(carriers.map(({ size }) => size / KIB)).toEqual([128, 512, 2048, 4096, 4096, 4096, 196]);
  expect(carriers.map(({ blockCount }) => blockCount).slice(2, 4)).toEqual([41, 83]);
  expect(arenaWith('+MBmmbcs 0 +MBmmmbc 0', [100])).toMatchObject([{ size: 1024 * KIB, isSegment: false }]);
});

test('the strategy chooses among the carriers that have room', () => {
  const takerUnder = (strategy) =>
    arenaWith(`+Muas ${strategy} +MBsmbcs 256 +MBlmbcs 256`, [250 * KIB], [200 * KIB], [4 * KIB]).findIndex(
      ({ blockBytes }) => [4, 254, 204].includes(blockBytes / KIB),
    );
  expect(['aoff', 'bf', 'af'].map(takerUnder)).toEqual([0, 1, 2]);
});

test.each([
  ['+MBsbct x', '+MBsbct takes a whole number, not x'],
  ['+MBas best', '+MBas takes one of bf,'],
  ['+MQsbct 1', 'There is no allocator flag +MQsbct'],
  ['+MBconstructor 1', 'There is no allocator flag +MBconstructor'],
  ['+MBsbct', '+MBsbct needs a value'],
])('%s is refused', (flags, message) => {
  expect(() => settings(flags)).toThrow(message);
});

test('flags reach instrument, and no figure depends on the spare room of a binary', () => {
  const erlang = new TestNode({ allocators: settings('+MEatags true') });
  expect(
    erlang.evaluate(`ets:insert(ets:new(t, []), {key, lists:seq(1, 100000)}),
      {ok, {_, _, #{system := #{db_term := Sizes}}}} =
        instrument:allocations(#{allocator_types => [ets_alloc], histogram_start => 1000000, histogram_width => 3}),
      tl(tuple_to_list(Sizes))`),
  ).toBe('[1,0]');

  erlang.evaluate('B = binary:copy(<<1>>, 1000), persistent_term:put(start, erlang:iolist_to_binary([B]))');
  const beam = erlang.compile('-module(grow). -export([by/2]). by(Binary, Byte) -> <<Binary/binary, Byte>>.');
  erlang.disk.writeFile('/work/grow.beam', beam);
  erlang.evaluate('persistent_term:put(start, grow:by(persistent_term:get(start), 1))');
  const figures = `Longer = grow:by(persistent_term:get(start), 2),
    {erlang:memory(binary), process_info(self(), binary), binary:referenced_byte_size(Longer)}`;
  const checkpoint = erlang.history.checkpoint();
  const withRoom = erlang.evaluate(figures);
  erlang.history.restore(checkpoint);
  expect(erlang.evaluate(figures)).toBe(withRoom);
  expect(withRoom).toMatch(/,1002}$/);
});
