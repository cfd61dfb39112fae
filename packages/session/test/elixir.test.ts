import { describe, expect, test } from 'vitest';
import { textFile, textOf, User } from './support.ts';

const SOURCE = `defmodule Cart do
  defmodule Item do
    defstruct [:name, price: 0, quantity: 1]
  end

  def total(items, discount \\\\ 0) do
    total = 0
    total = total + Enum.reduce(items, 0, fn item, sum -> sum + item.price * item.quantity end)
    label = "total #{total}"

    if total > 100 do
      total = total - discount
      send(self(), total)
    else
      :small
    end

    with {:ok, total} <- check(total + 1),
         {:ok, total} <- check(total + 1) do
      {label, total}
    end
  end

  def doubled(list) do
    list
    |> Enum.map(&(&1 * 2))
    |> Enum.sum()
  end

  def sample, do: [%Item{name: "tea", price: 60, quantity: 2}]

  defp check(n) when is_integer(n), do: {:ok, n}

  defp check(_other) do
    :error
  end
end
`;

// Each release has its own Elixir. All are tried with ELIXIR_ON="25 27 29".
describe.each((process.env.ELIXIR_ON ?? '27').split(' ').map(Number))('on OTP %i', async (release) => {
  const user = new User();
  await user.session.start({ release, files: [], breakpoints: [] });
  const opened = await user.session.openFiles([textFile('cart.ex', SOURCE)]);
  const iex = await user.session.startShell('elixir');
  await user.prompt(iex);

  const stopAt = async (line, command, condition = '', module = 'Elixir.Cart') => {
    expect(await user.breakAt(module, line, condition)).toEqual({ kind: 'set', line });
    const pid = await user.runToStop(command, iex);
    await user.session.deleteBreakpoint({ module, line });
    return pid;
  };
  const finish = async (pid) => {
    await user.session.order(pid, 'continue');
    await user.prompt(iex);
  };

  test('a source is compiled, and its modules are debugged', () => {
    expect(opened).toMatchObject({
      problems: [],
      modules: expect.arrayContaining(['Elixir.Cart', 'Elixir.Cart.Item']),
    });
    expect(user.state.modules[0]).toMatchObject({ language: 'elixir', debugged: true, file: 'cart.ex' });
  });

  test('IEx evaluates, keeps its variables, and takes several lines at once', async () => {
    expect(await user.run('x = Cart.total(Cart.sample())', iex)).toBe('{"total 120", 122}');
    expect(await user.run('case x do\n  {_, n} -> n + 1\nend', iex)).toBe('123');
    expect(user.state.shells[iex - 1]).toMatchObject({
      language: 'elixir',
      prompt: expect.stringMatching(/^iex\(\d+\)> $/),
    });
  });

  test('Next stops once on each line, and a name means the variable that is in scope', async () => {
    const pid = await stopAt(7, 'Cart.total(Cart.sample(), 20)');
    const seen = [];
    for (let count = 0; count < 8; count++) seen.push([await user.order(pid, 'next'), user.bindings(pid).total]);
    expect(seen).toEqual([
      [8, '0'],
      [9, '120'],
      [11, '120'],
      [12, '120'],
      [13, '100'],
      [18, '120'],
      [19, '121'],
      [20, '122'],
    ]);
    expect(user.bindings(pid)).toEqual({
      items: '[%Cart.Item{name: "tea", price: 60, quantity: 2}]',
      discount: '20',
      total: '122',
      label: '"total 120"',
    });
    expect(textOf(user.session.inspect(pid).frame.call)).toMatch(/^Cart\.total\(\[%Cart\.Item/);
    await finish(pid);
  });

  test('a literal is found on its line', async () => {
    expect((await user.session.source('Elixir.Cart')).value).toMatchObject({
      file: { name: 'cart.ex', differsAt: undefined },
      executableLines: [7, 8, 9, 11, 12, 13, 15, 18, 19, 20, 25, 26, 27, 30, 32, 35],
    });
    await finish(await stopAt(15, 'Cart.total([])'));
  });

  test('in an expression of several lines, a stop is where a call is, and nowhere that is never reached', async () => {
    const source =
      'defmodule Pair do\n  def of(map) do\n    %{\n      left: map.left,\n      right: abs(map.right)\n    }\n  end\nend\n';
    await user.session.openFiles([textFile('pair.ex', source)]);
    expect((await user.session.source('Elixir.Pair')).value.executableLines).toEqual([3, 5]);
    await finish(await stopAt(5, 'Pair.of(%{left: 1, right: -2})', '', 'Elixir.Pair'));
    expect(user.transcript).toMatch(/right: 2/);
  });

  test('a pipeline stops at each stage, and shows what goes into it', async () => {
    const pid = await stopAt(25, 'Cart.doubled([1, 2])');
    expect([await user.order(pid, 'next'), user.bindings(pid)['|>']]).toEqual([26, '[1, 2]']);
    expect([await user.order(pid, 'next'), user.bindings(pid)['|>']]).toEqual([27, '[2, 4]']);
    await finish(pid);
    expect(user.transcript).toMatch(/\n6\n$/);
  });

  test('the evaluator and watches speak Elixir, with private functions, aliases and rebinding', async () => {
    const pid = await stopAt(9, 'Cart.total(Cart.sample())');
    expect(await user.evaluate(pid, 'items |> Enum.map(& &1.name)')).toBe('["tea"]');
    expect(await user.evaluate(pid, 'check(total)')).toBe('{:ok, 120}');
    expect(await user.evaluate(pid, '%Item{name: :a}.quantity')).toBe('1');
    expect(
      await user.evaluate(pid, `{[a: 1], 'abc', 1..3, MapSet.new([1]), %{"k" => nil}, <<1, 2>>, &Enum.sum/1, [1 | 2]}`),
    ).toBe('{[a: 1], ~c"abc", 1..3, MapSet.new([1]), %{"k" => nil}, <<1, 2>>, &Enum.sum/1, [1 | 2]}');
    for (const sigils of [
      '{~D[0987-05-30], ~T[01:02:03.040]}',
      '~N[2024-01-02 03:04:05]',
      '~U[2024-01-02 03:04:05.000006Z]',
    ])
      expect(await user.evaluate(pid, sigils)).toBe(sigils);
    expect(await user.evaluate(pid, '%{~D[2024-01-02] | day: nil}')).toMatch(/^%Date\{calendar/);
    await user.evaluate(pid, 'self()');
    expect(user.session.inspect(pid).evaluations.at(-1).result.value.preview).toMatchObject([
      { text: '#PID' },
      { kind: 'pid', text: pid },
    ]);
    expect(await user.evaluate(pid, 'nothing + 1')).toBe("* variable 'nothing' is unbound");
    expect((await user.session.evaluate(pid, 2, 'total +')).title).toContain('does not parse');
    await user.evaluate(pid, '{total, extra} = {5, :new}');
    expect(user.bindings(pid)).toMatchObject({ total: '5', extra: ':new' });
    const [watch] = await user.session.watch(pid, user.session.inspect(pid).frame.level, ['"#{extra} #{total}"']);
    expect(textOf(watch.value.preview)).toBe('"new 5"');
    const { handle } = user.session.inspect(pid).bindings.find(({ label }) => label === 'items');
    expect(user.session.termSource(handle)).toBe('[%Cart.Item{name: "tea", price: 60, quantity: 2}]');
    await finish(pid);
    expect(user.transcript).toContain('{"total 5", 7}');
  });

  test('a condition is Elixir, and holds unless it is false or nil', async () => {
    const pid = await stopAt(
      9,
      'for items <- [[], Cart.sample()], do: Cart.total(items)',
      'total > 1 && List.first(items)',
    );
    expect(user.bindings(pid).total).toBe('120');
    await finish(pid);
  });

  test('a failed match is explained in Elixir', async () => {
    const source =
      'defmodule Till do\n  def pay(%Cart.Item{price: price}) when price <= 0 and price != nil, do: :free\nend\n';
    await user.session.openFiles([textFile('till.ex', source)]);
    await user.session.setCatchpoint({
      active: true,
      event: 'exception',
      exceptionClass: 'error',
      pattern: 'function_clause',
    });
    const pid = await user.runToStop('Till.pay(hd(Cart.sample()))', iex);
    const [{ head, why }] = user.session.inspect(pid).cause.clauses;
    expect(textOf(head)).toBe('pay(%Cart.Item{price: price}) when price <= 0 and price != nil');
    expect(textOf(why)).toMatch(/price <= 0.* is false, with price = 60/);
    await user.session.deleteCatchpoint(1);
    await finish(pid);
  });

  test("Elixir's own modules are debugged on request, and printed back as Elixir", async () => {
    expect(await user.session.debugModules(['Elixir.Keyword'])).toEqual([]);
    const { reconstructed, language } = (await user.session.source('Elixir.Keyword')).value;
    const line =
      reconstructed.split('\n').findIndex((text) => text.includes('case :lists.keyfind(key, 1, keywords) do')) + 1;
    expect([language, line > 0]).toEqual(['elixir', true]);
    const pid = await stopAt(line, 'Keyword.get([pear: 1], :pear)', 'key == :pear', 'Elixir.Keyword');
    expect(user.bindings(pid)).toMatchObject({ keywords: '[pear: 1]', key: ':pear' });
    await finish(pid);
    await user.session.stopDebugging(['Elixir.Keyword']);
  });

  test('errors and warnings have their lines, and a failed compile leaves the module', async () => {
    user.session.editFile('cart.ex', SOURCE.replace('total = 0', 'total = missing'));
    expect((await user.session.compileFile('cart.ex')).hasFailed).toBe(true);
    expect(user.state.diagnostics.find(({ severity }) => severity === 'error')).toMatchObject({
      file: 'cart.ex',
      line: 7,
      message: expect.stringContaining('missing'),
    });
    expect(await user.run('Cart.total([])', iex)).toBe('{"total 0", 2}');
    user.session.editFile('cart.ex', SOURCE.replace('total = 0', 'unused = 1\n    total = 3'));
    expect((await user.session.compileFile('cart.ex')).hasFailed).toBe(false);
    expect(user.state.diagnostics).toMatchObject([{ severity: 'warning', line: 7 }]);
    expect(await user.run('Cart.total([])', iex)).toBe('{"total 3", 5}');
  });

  test('a link replays it, and a .beam without its source is printed on its lines', async () => {
    const pid = await stopAt(10, 'Cart.total([])', 'total == 3');
    await user.evaluate(pid, 'total = total * 2');
    const link = (await user.session.share({})).value.fragment;
    expect((await user.session.openLink(link)).value.replay).toBe('exact');
    expect(user.bindings(user.stopped[0].pid).total).toBe('6');

    await user.session.start({
      release,
      files: [(await user.session.exportBeam('Elixir.Cart')).value],
      breakpoints: [],
    });
    const lines = (await user.session.source('Elixir.Cart')).value.reconstructed.split('\n');
    expect([9, 12, 26, 28].map((line) => lines[line - 1].trim())).toEqual([
      'total = total + Enum.reduce(items, 0, fn item, sum -> sum + item.price * item.quantity end)',
      'if total > 100 do',
      'list',
      '|> Enum.sum()',
    ]);
    const { bytes } = (await user.session.exportBeam('Elixir.Cart')).value;
    await user.session.openFiles([{ name: 'Elixir.Cart.beam', bytes }, textFile('cart.ex', `\n\n\n${SOURCE}`)]);
    expect((await user.session.source('Elixir.Cart')).value.file.differsAt).toBe(6);
  });
});
