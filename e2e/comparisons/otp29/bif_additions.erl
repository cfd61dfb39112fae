%% otp: 29
%% The natives and options that OTP 28 and 29 add.
-module(bif_additions).
-export([main/0]).

main() ->
    calls(erl_debugger, [{supported, []}, {breakpoint, [lists, 1, true]}, {breakpoints, [lists]}, {instrumentations, []},
                         {register, [1]}, {whereis, []}, {stack_frames, [a, 1]}, {xregs_count, [1]}]),
    calls(code, [{get_debug_info, [Module]} || Module <- [lists, nowhere, 1]]),
    debug_lines(),
    calls(erlang, [{is_integer, Arguments} || Arguments <- [[1, 1, 1], [a, 1, 2], [1, a, 2], [1, 1.0, 2], [a, b, c], [3, 4, 2]]]),
    calls(persistent_term, [{put_new, [key, Value]} || Value <- [1, 1, 2, 1.0]]),
    calls(erts_debug, [{unaligned_bitstring, Arguments} || Arguments <- [[<<1, 2:3>>, 3], [<<>>, 0], [a, 1], [<<1>>, -1]]]),
    calls(erlang, [{exit_signal, [a, b]}, {exit_signal, [a, b, []]}, {link, [a, []]}, {alias, [[bad]]}]),
    calls(ets, [{update_element, [table, k, {2, v}, {k, d}]}, {lookup_element, [table, k, 2, d]}]),
    calls(re, [{import, [a]}, {run, ["ab", "(?<=a|bc)b"]}, {run, ["a", "a{,2}"]}, {compile, ["("]}, {compile, ["\\i"]},
               {run, ["aab", "(?<=a{1,2})b"]}, {compile, ["[b-a]"]}, {compile, ["a", [bad]]}]),
    show(exported_pattern, fun() ->
        {ok, Exported} = re:compile("a(b+)", [export]),
        re:run("xabb", re:import(Exported))
    end),
    show(process_iterator, fun() -> lists:sort(iterate(erlang:processes_iterator())) =:= lists:sort(processes()) end),
    show(process_info, fun() ->
        put(key, value),
        proc_lib:set_label(name),
        process_info(self(), [label, priority_messages, {dictionary, key}, async_dist])
    end),
    show(hibernate, fun() ->
        {Pid, Monitor} = spawn_monitor(fun() -> Woken = erlang:hibernate(), receive M -> exit({Woken, M}) end end),
        Pid ! wake,
        receive {'DOWN', Monitor, _, _, Reason} -> Reason end
    end),
    show(exit_signal_to_self, fun() ->
        {_, Monitor} = spawn_monitor(fun() -> erlang:exit_signal(self(), normal), receive after 10 -> exit(survived) end end),
        receive {'DOWN', Monitor, _, _, Reason} -> Reason end
    end),
    show(map_orders_agree, fun() ->
        Map = maps:from_keys(lists:seq(1, 100), 0),
        Keys = maps:keys(Map),
        [Keys =:= Other || Other <- [[K || K := _ <- Map], [K || {K, _} <- maps:to_list(Map)],
                                     [K || {K, _} <- maps:to_list(maps:iterator(Map))],
                                     lists:reverse(maps:fold(fun(K, _, Seen) -> [K | Seen] end, [], Map))]]
    end),
    show(formatting, fun() ->
        {io_lib:bformat("~p ~ts ~w", [#{a => "b"}, "é", 1.0e10]), io_lib:bwrite({a, [1]}, []),
         iolist_to_binary(json:format(#{a => [1, null]})), binary:join([~"a", ~"b"], ~", ")}
    end),
    show(long_atoms, fun() ->
        Name = list_to_atom(lists:duplicate(255, 16#1F600)),
        load([{function, 1, f, 0, [{clause, 1, [], [], [{atom, 1, Name}]}]}], []),
        made:f() =:= Name
    end).

debug_lines() ->
    {ok, Tokens, _} = erl_scan:string("f() ->\n Y = {self(), 1},\n K = is_integer(element(2, Y), 0, node()),\n {Y, K}."),
    {ok, Function} = erl_parse:parse_form(Tokens),
    [show(Option, fun() ->
         load([Function], [Option]),
         {code:get_debug_info(made), try made:f() catch error:Reason:Trace -> {Reason, element(4, lists:nth(2, Trace))} end}
     end) || Option <- [beam_debug_info, line_coverage]].

load(Functions, Options) ->
    {ok, made, Code} = compile:forms([{attribute, 1, module, made}, {attribute, 1, export, [{f, 0}]} | Functions], Options),
    code:purge(made),
    {module, made} = code:load_binary(made, "made", Code).

iterate(Iterator) ->
    case erlang:processes_next(Iterator) of
        {Pid, Rest} -> [Pid | iterate(Rest)];
        none -> []
    end.

calls(Module, Calls) -> [show({Module, Name, Arguments}, fun() -> apply(Module, Name, Arguments) end) || {Name, Arguments} <- Calls].

show(Label, F) ->
    Value = try F() catch Class:Reason:Trace -> {Class, Reason, hd(Trace)} end,
    io:format("~0p: ~0p~n", [Label, Value]).
