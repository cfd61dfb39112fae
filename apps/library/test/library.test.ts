import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { atom, ErlangError, float, Resource, startNode, tuple } from '../dist/node.js';

const charlist = (text) => Array.from(text, (character) => character.codePointAt(0));
const bytes = (text) => new TextEncoder().encode(text);
const text = (binary) => new TextDecoder().decode(binary);

/** Each test says what both NIFs do. */
let nif;
let output = '';
let node;
let beam;

const same = (value) => node.call('erlang', 'hd', [[value]]);
const spawn = (name, ...callArguments) => node.call('erlang', 'spawn', [atom('native'), atom(name), callArguments]);
const printed = async (value) => String.fromCodePoint(...(await flatFormat('~w', [value])));
const flatFormat = async (...format) => node.call('lists', 'flatten', [await node.call('io_lib', 'format', format)]);

async function evaluate(source) {
  const [, tokens] = (await node.call('erl_scan', 'string', [charlist(source)])).elements;
  const [, expressions] = (await node.call('erl_parse', 'parse_exprs', [tokens])).elements;
  return (await node.call('erl_eval', 'exprs', [expressions, []])).elements[1];
}

beforeAll(async () => {
  node = await startNode({
    nifs: {
      native: {
        'sync/1': ([value], context) => nif(value, context),
        'async/1': async ([value], context) => nif(value, context),
      },
    },
    onOutput: (more) => (output += more),
  });
  await node.call('file', 'write_file', ['native.erl', readFileSync(new URL('fixtures/native.erl', import.meta.url))]);
  beam = (await node.call('compile', 'file', [atom('native'), [atom('binary')]])).elements[2];
  expect(await node.load(beam)).toBe('native');
});

afterAll(() => node.stop());

describe('values', () => {
  test.each([
    [-0, '0'],
    [2n ** 70n, '1180591620717411303424'],
    [1.5, '1.5'],
    [float(2), '2.0'],
    [true, 'true'],
    [atom('Å b'), "'Å b'"],
    ['é', '<<195,169>>'],
    [[1, [tuple()]], '[1,[{}]]'],
    [new Map([[tuple(1), 2]]), '#{{1} => 2}'],
  ])('%o goes in as %s', async (value, expected) => {
    expect(await printed(value)).toBe(expected);
  });

  test('come out in one form each', async () => {
    expect(await evaluate('{1, 1 bsl 53, 2.0, false, ok, <<"a">>, "a", #{k => []}}.')).toStrictEqual(
      tuple(1, 2n ** 53n, float(2), false, atom('ok'), bytes('a'), [97], new Map([[atom('k'), []]])),
    );
    expect(await same(5n)).toBe(5);
    expect(await same(atom('ok'))).toBe(atom('ok'));
  });

  test('that JavaScript has no likeness of go back as they were', async () => {
    const handles = await evaluate('[self(), hd(erlang:ports()), make_ref(), fun lists:sum/1, <<1:3>>, [a | b]].');
    expect(handles.map(({ kind }) => kind)).toEqual(['pid', 'port', 'reference', 'fun', 'bitstring', 'improperList']);
    expect(await printed(handles)).toBe(`[${handles}]`);
    expect(await node.call('erlang', 'apply', [handles[3], [[1, 2]]])).toBe(3);
    expect(handles.flatMap(Reflect.ownKeys)).toEqual(Array(6).fill('kind'));
    const decoded = await node.call('erlang', 'binary_to_term', [
      await node.call('erlang', 'term_to_binary', [handles]),
    ]);
    for (const at of [0, 1, 2]) expect(decoded[at]).toBe(handles[at]);
  });

  test('are copied both ways', async () => {
    const given = Buffer.from('abc');
    await node.call('persistent_term', 'put', [1, given]);
    given.fill(0);
    (await node.call('persistent_term', 'get', [1])).fill(0);
    expect(text(await node.call('persistent_term', 'get', [1]))).toBe('abc');
  });

  test('may be deep, and may share their parts', async () => {
    const deep = await node.call('native', 'nest', [100_000]);
    expect(await node.call('erts_debug', 'flat_size', [deep])).toBe(200_000);
    expect(await node.call('erlang', 'tuple_size', [await node.call('native', 'share', [100])])).toBe(2);
  });

  const cyclic = [];
  cyclic.push(cyclic);
  test.each([
    [undefined, 'arguments[0][0] cannot be an Erlang term: it is undefined'],
    [
      tuple(1, new Map([[1, {}]])),
      'arguments[0][0].elements[1].values()[0] cannot be an Erlang term: it is a plain object',
    ],
    [new Date(0), 'an instance of Date'],
    [Number.NaN, 'NaN is not a finite number'],
    [2 ** 60, 'use a bigint'],
    [atom('a'.repeat(256)), 'up to 255 characters'],
    ['\ud800', 'half of a surrogate pair'],
    [new Map().set('a', 1).set(bytes('a'), 2), 'two of its keys are the same term'],
    [cyclic, 'it contains itself'],
  ])('that are no terms are refused: %#', async (value, message) => {
    await expect(same(value)).rejects.toThrow(message);
  });
});

describe('calls', () => {
  test.each([
    ['error', 'error'],
    ['exit', 'exit'],
    ['throw', 'throw'],
  ])('reject with an exception of class %s', async (name, kind) => {
    const error = await node.call('erlang', name, [tuple(atom('oops'), 'é')]).catch((caught) => caught);
    expect(error).toBeInstanceOf(ErlangError);
    expect(error).toMatchObject({
      kind,
      reason: tuple(atom('oops'), bytes('é')),
      message: `${kind}: {oops,<<"é"/utf8>>}`,
    });
  });

  test('have the stacktrace, without frames of ours', async () => {
    await expect(node.call('absent', 'f', [1])).rejects.toMatchObject({
      reason: atom('undef'),
      stacktrace: [tuple(atom('absent'), atom('f'), [1], [])],
    });
  });

  test('reject when their process is killed', async () => {
    await expect(evaluate('exit(self(), kill).')).rejects.toMatchObject({ kind: 'exit', reason: atom('killed') });
  });

  test('that loop leave JavaScript running, and can be aborted', async () => {
    const count = await node.call('erlang', 'system_info', [atom('process_count')]);
    await expect(node.call('native', 'spin', [], { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(await node.call('erlang', 'system_info', [atom('process_count')])).toBe(count);
  });

  test('print through onOutput', async () => {
    await node.call('io', 'format', ['~ts~n', ['é✓']]);
    expect(output).toContain('é✓\n');
  });

  test('load says why it refuses', async () => {
    await expect(node.load(bytes('-module(a).'))).rejects.toThrow('These bytes cannot be loaded');
    await expect(node.load('native.beam')).rejects.toThrow('takes the bytes');
  });
});

describe('messages', () => {
  test('go both ways, in order', async () => {
    const [mailbox, echo] = [node.openMailbox(), await spawn('echo')];
    await node.call('erlang', 'register', [atom('echo'), echo]);
    const first = mailbox.receive();
    node.send(echo, tuple(mailbox.pid, 1));
    for (const message of [2, 3]) node.send('echo', tuple(mailbox.pid, message));
    expect([await first, await mailbox.receive(), await mailbox.receive()]).toEqual([1, 2, 3]);
    expect(() => node.send('nobody', 1)).toThrow('No process is registered as nobody');
  });

  test('are not lost to a receive that was given up', async () => {
    const mailbox = node.openMailbox();
    await expect(mailbox.receive({ signal: AbortSignal.timeout(1) })).rejects.toThrow();
    await node.call('erlang', 'send_after', [5, mailbox.pid, 7]);
    expect(await mailbox.receive()).toBe(7);
    const waiting = mailbox.receive();
    mailbox.close();
    await expect(waiting).rejects.toThrow('The mailbox is closed');
    expect(await node.call('erlang', 'is_process_alive', [mailbox.pid])).toBe(false);
  });
});

describe('NIFs', () => {
  test('take the place of functions in a module that calls load_nif, also after a reload', async () => {
    nif = (value) => value + 1;
    expect(await node.call('native', 'twice', [1])).toEqual(tuple(2, 2));
    for (const _ of [1, 2]) await node.load(beam);
    expect(await node.call('native', 'twice', [2])).toEqual(tuple(3, 3));
  });

  test.each(['sync', 'async'])('raise what they throw: %s', async (name) => {
    const attempt = () => node.call('native', 'attempt', [atom(name), 1]);
    const frame = tuple(atom('native'), atom(name), [1], []);
    const failure = (why) => tuple(atom('error'), tuple(atom('nif_failed'), bytes(why)), frame);
    nif = () => {
      throw new ErlangError('throw', atom('mine'));
    };
    expect(await attempt()).toEqual(tuple(atom('throw'), atom('mine'), frame));
    nif = () => {
      throw new RangeError('too far');
    };
    expect(await attempt()).toEqual(failure('RangeError: too far'));
    nif = () => [Number.NaN];
    expect(await attempt()).toEqual(
      failure('TypeError: result[0] cannot be an Erlang term: NaN is not a finite number'),
    );
  });

  test('that wait let others run, can call back, and are not woken by messages', async () => {
    nif = async (value, { node: own, caller }) => {
      own.send(caller, atom('noise'));
      await sleep(5);
      return own.call('erlang', '*', [value, 2]);
    };
    expect(await Promise.all([1, 2].map((value) => node.call('native', 'async', [value])))).toEqual([2, 4]);
  });

  test('that wait are killed at once, and their signal is aborted', async () => {
    let signal;
    let finish;
    nif = (_, context) => {
      signal = context.signal;
      return new Promise((resolve) => (finish = resolve));
    };
    const pid = await spawn('async', 1);
    await vi.waitFor(() => expect(signal.aborted).toBe(false));
    const down = new Promise((resolve) => node.monitor(pid, resolve));
    await node.call('erlang', 'exit', [pid, atom('kill')]);
    expect(await down).toBe(atom('killed'));
    expect(signal.reason).toMatchObject({ kind: 'exit', reason: atom('killed') });
    finish(1);
    expect(await same(1)).toBe(1);
  });

  test('give out resources, which can monitor their owners', async () => {
    const [removed, reasons] = [vi.fn(), []];
    const resource = new Resource({ isOpen: true });
    let owner;
    nif = (_, { caller }) => {
      owner = caller;
      node.monitor(caller, (reason) => reasons.push(reason));
      node.monitor(caller, removed)();
      return resource;
    };
    expect(await node.call('native', 'sync', [0])).toBe(resource);
    expect(await node.call('erlang', 'is_reference', [resource])).toBe(true);
    expect(await node.call('erlang', '=:=', [resource, resource])).toBe(true);
    expect(await new Promise((resolve) => node.monitor(owner, resolve))).toBe(atom('noproc'));
    expect(reasons).toEqual([atom('normal')]);
    expect(removed).not.toHaveBeenCalled();
  });
});

describe('other nodes', () => {
  test.each([
    [{ release: 26 }, 'There is no OTP 26 here'],
    [{ nif: {} }, 'no option nif'],
    [{ nifs: { native: { sync: () => 1 } } }, 'must be named with its arity'],
    [{ nifs: { ets: { 'new/2': () => 1 } } }, 'ets cannot have NIFs'],
  ])('do not start with %o', async (options, message) => {
    await expect(startNode(options)).rejects.toThrow(message);
  });

  test('end all that waits when they stop', async () => {
    let signal;
    const wait = (_, context) => new Promise(() => (signal = context.signal));
    const other = await startNode({ release: 29, nifs: { native: { 'async/1': wait } } });
    await other.load(beam);
    await expect(same(other.openMailbox().pid)).rejects.toThrow('belongs to another node');
    const waiting = Promise.allSettled([other.call('native', 'async', [1]), other.openMailbox().receive()]);
    await vi.waitFor(() => expect(signal.aborted).toBe(false));
    other.stop();
    expect((await waiting).map(({ reason }) => reason.message)).toEqual(Array(2).fill('The node has been stopped'));
    expect([signal.aborted, await other.stopped]).toEqual([true, 0]);
    await expect(other.call('erlang', 'node')).rejects.toThrow('has been stopped');
  });

  test('refuse a NIF that has no function, and tell when they halt', async () => {
    const other = await startNode({ release: 25, nifs: { native: { 'sync/2': () => 1 } } });
    await expect(other.load(beam)).rejects.toThrow('native:sync/2, but the module has no such function');
    await expect(other.call('erlang', 'halt', [3])).rejects.toThrow('The node has halted with status 3');
    expect(await other.stopped).toBe(3);
  });
});

test('a reason may be a map whose keys are resources', async () => {
  const reason = new Map([new Resource(1), new Resource(2)].map((key) => [key, key.value]));
  const error = await node.call('erlang', 'exit', [reason]).catch((caught) => caught);
  expect(error).toBeInstanceOf(ErlangError);
  expect(error.reason).toEqual(reason);
  expect(error.message).toBe("exit: #{'#Resource' => 1,'#Resource2' => 2}");
});
