%% The functions that the compiler makes of funs, comprehensions and `after` sections, as a program sees them.
-module(lang_inner_functions).
-export([main/0, id/1]).

-record(point, {x, y}).
-record(checker, {check = fun(List) -> {check(hd(List))} end}).

main() ->
    Self = self(),
    {_, Monitor} = spawn_monitor(fun() -> stacktraces(), environments(), traces(), Self ! done end),
    receive {'DOWN', Monitor, _, _, Reason} -> show(exit, Reason) end.

show(Label, Term) -> io:format("~w: ~0p~n", [Label, Term]).

id(X) -> X.
check(bad) -> error(bad);
check(X) -> ?MODULE:id(X).

stacktraces() ->
    [show(Name, raised(Name, Input))
     || Name <- [plain, in_tail, for_effect, two_generators, nested, filtered, bits, cleanup, inlined, default,
                 recursive],
        Input <- [[bad], [1, 2, bad], [1 | improper]]],
    ok.

raised(Name, Input) ->
    try run(Name, ?MODULE:id(Input))
    catch _:Reason:Trace ->
        Own = lists:takewhile(fun(Entry) -> element(2, Entry) =/= raised end, Trace),
        {Reason, [{Function, Arity, proplists:get_value(line, Place)} || {_, Function, Arity, Place} <- Own]}
    end.

run(plain, List) ->
    {[check(X)
      || X <-
             List]};
run(in_tail, List) ->
    [check(X) || X <- List];
run(for_effect, List) ->
    _ = [check(X) || X <- List],
    ok;
run(two_generators, List) ->
    {[{X, check(Y)}
      || X <- ?MODULE:id([a, b]),
         Y <- List]};
run(nested, List) ->
    {[[check(Y) || Y <- Row] || Row <- [[1], List]]};
run(filtered, List) ->
    {[Y || X <- List,
           check(X) > 0,
           Y <- lists:seq(1, X)]};
run(bits, List) ->
    {<< <<X, (check(Y))>>
        || <<X>> <= ?MODULE:id(<<1, 2>>),
           Y <- List >>};
run(cleanup, List) ->
    try ?MODULE:id(List)
    after
        check(1), check(2), check(3), check(4), check(5), check(6), check(7), check(8), check(9), check(10),
        check(1), check(2), check(3), check(4), check(5), check(6), check(7), check(8), check(9), check(10),
        check(hd(List)),
        check(lists:last(List))
    end;
run(inlined, List) ->
    {(fun() -> {[check(X) || X <- List]} end)()};
run(default, List) ->
    {((?MODULE:id(#checker{}))#checker.check)(List)};
run(recursive, List) ->
    {walk([[[0], List]])}.

walk(List) when is_list(List) -> [walk(Each) || Each <- List];
walk(Leaf) -> {check(Leaf)}.

environments() ->
    [show(environment, {erlang:fun_info(Fun, env), Fun(), (binary_to_term(term_to_binary(Fun)))()})
     || Fun <- funs(?MODULE:id(zed), ?MODULE:id(#point{x = 1, y = 2}), ?MODULE:id(#{key => [head | tail]}))],
    show(environment, erlang:fun_info(with_constant(7, ?MODULE:id(8)), env)).

with_constant(Known, Other) ->
    fun() -> {Other, Known} end.

funs(Zed, #point{y = B, x = C} = Point, #{key := [Head | Tail]}) ->
    Called = ?MODULE:id(called),
    Also = ?MODULE:id(also),
    Constant = 5,
    Alias = Zed,
    Built = {Called, Also},
    Chosen = case Zed of zed -> ?MODULE:id(one); _ -> ?MODULE:id(other) end,
    self() ! {message, 1, 2},
    receive {message, Second, First} -> ok end,
    [fun() -> {B, C, Zed} end,
     fun() -> {Also, Called, Point, Tail, Head} end,
     fun() -> {Constant, Alias, Zed} end,
     fun() -> {Built, Chosen, B} end,
     fun() -> {First, Second} end,
     fun() -> <<_, Rest/binary>> = ?MODULE:id(<<1, 2, 3>>), {Constant, pairs(Rest)} end,
     (?MODULE:id(fun(A) ->
                     fun() -> {Zed, A, Called} end
                 end))(inner)
     | [fun() -> {Left, Right, Zed, Also} end || {Right, Left} <- ?MODULE:id([{r, l}])]].

pairs(<<0, Rest/binary>>) -> pairs(Rest);
pairs(<<A, B, Rest/binary>>) -> [{A, B} | pairs(Rest)];
pairs(<<>>) -> [].

traces() ->
    {Pid, Monitor} = spawn_monitor(fun() -> receive go -> exit(traced(?MODULE:id([1, 2]), ?MODULE:id(10))) end end),
    erlang:trace(Pid, true, [call]),
    erlang:trace_pattern({?MODULE, '_', '_'}, [{'_', [], [{return_trace}]}], [local]),
    Pid ! go,
    receive {'DOWN', Monitor, _, _, Value} -> show(value, Value) end,
    erlang:trace_pattern({?MODULE, '_', '_'}, false, [local]),
    Delivered = erlang:trace_delivered(Pid),
    receive {trace_delivered, _, Delivered} -> events() end.

events() ->
    receive
        {trace, _, call, {_, Function, Arguments}} -> show(call, {Function, Arguments}), events();
        {trace, _, return_from, {_, Function, _}, Value} -> show(return, {Function, Value}), events()
    after 0 -> ok
    end.

traced(List, Offset) ->
    Factor = ?MODULE:id(3),
    {[id(X) * Factor + Offset || X <- List],
     [{X, Y} || X <- List, X > 1, Y <- List],
     << <<(X + Offset)>> || X <- List >>}.
