// What magic references stand for goes back and forth with the checkpoints.
import { atom, binaryOf, bytesOf, elementsOf, listOf, Pid, Reference, TRUE, UNNAMED_ORIGIN } from '@beamscope/term';
import { expect, test } from 'vitest';
import { atomicsBifs } from '../src/bifs/atomics.ts';
import { cryptoNifs } from '../src/crypto/index.ts';
import { History } from '../src/state/history.ts';
import { zlibNifs } from '../src/zlib/nifs.ts';

function start(natives) {
  const history = new History();
  const node = { history, makeReference: (resource) => new Reference(UNNAMED_ORIGIN, [0, 0, 0], resource) };
  const process = { node, pid: new Pid(UNNAMED_ORIGIN, 1, 0) };
  function call(name, ...terms) {
    const native = natives.find((each) => each.name === name && each.arity === terms.length);
    return native.takesProcess ? native.body(process, ...terms) : native.body(...terms);
  }
  return { history, call };
}

/** Runs `proceed` from one checkpoint twice, with another future in between. */
function expectRepeatable(history, proceed, diverge) {
  const checkpoint = history.checkpoint();
  const first = proceed();
  history.restore(checkpoint);
  diverge();
  history.restore(checkpoint);
  expect(proceed()).toEqual(first);
  return first;
}

const text = (seed) => binaryOf(Uint8Array.from({ length: 3001 }, (_, at) => (at * at * seed) % 7));

test('a zlib stream', () => {
  const { history, call } = start(zlibNifs);
  const stream = call('open_nif');
  function pump(step, data, flush) {
    call('enqueue_nif', stream, listOf([data]));
    return elementsOf(call(step, stream, 8192, 65536, flush)[1]).flatMap((chunk) => [...bytesOf(chunk)]);
  }
  call('deflateInit_nif', stream, 6, 8, 15, 8, 0);
  const packed = Uint8Array.from([
    ...pump('deflate_nif', text(1), 0),
    ...expectRepeatable(
      history,
      () => pump('deflate_nif', text(2), 4),
      () => pump('deflate_nif', text(3), 2),
    ),
  ]);
  call('deflateEnd_nif', stream);
  call('inflateInit_nif', stream, 15, 2);
  const unpacked = [
    ...pump('inflate_nif', binaryOf(packed.slice(0, 30)), 0),
    ...expectRepeatable(
      history,
      () => pump('inflate_nif', binaryOf(packed.slice(30)), 0),
      () => call('close_nif', stream),
    ),
  ];
  expect(unpacked).toEqual([...bytesOf(text(1)), ...bytesOf(text(2))]);
});

test('an atomics array', () => {
  const { history, call } = start(atomicsBifs);
  const array = call('atomics_new', 5000, 1);
  call('put', array, 1, 10);
  const sums = expectRepeatable(
    history,
    () => [1, 5000].map((index) => call('add_get', array, index, 1)),
    () => call('put', array, 5000, 7),
  );
  expect(sums).toEqual([11, 1]);
});

test.each(['aes_128_cbc', 'aes_128_cfb8', 'aes_128_ofb', 'aes_128_ctr'])('a stream of %s', (cipher) => {
  const { history, call } = start(cryptoNifs);
  const key = binaryOf(new Uint8Array(16));
  const state = call('ng_crypto_init_nif', atom(cipher), key, key, TRUE);
  const update = (seed) => bytesOf(call('ng_crypto_update_nif', state, text(seed)));
  update(1);
  expectRepeatable(
    history,
    () => update(2),
    () => update(3),
  );
});

test('a MAC', () => {
  const { history, call } = start(cryptoNifs);
  const choice = [atom('hmac'), atom('sha'), text(1)];
  const state = call('mac_init_nif', ...choice);
  call('mac_update_nif', state, text(2));
  const mac = expectRepeatable(
    history,
    () => call('mac_final_nif', state),
    () => call('mac_update_nif', state, text(3)),
  );
  expect(mac).toEqual(call('mac_nif', ...choice, text(2)));
});
