%% The shell interface of redbug, with its output. A real redbug that comes earlier in the code path takes its place.
-module(redbug).
-export([start/1, start/2, stop/0, help/0]).

-define(DEFAULTS, #{time => 15000, msgs => 10, procs => all, blocking => false, arity => false, trace_child => false,
                    discard => false, max_queue => 5000, print_calls => true, print_msec => false,
                    print_depth => 999999, print_re => "", print_return => true, print_fun => none}).

help() ->
    io:put_chars(
      "redbug:start(Patterns) and redbug:start(Patterns, Options) trace until a limit is met, or redbug:stop().\n"
      "A pattern is send, 'receive', or a string such as\n"
      "  \"lists\", \"lists:sort/1\" or \"ets:lookup(T, _) when is_atom(T) -> return;stack\"\n"
      "The actions are return, stack, count and time. The options and their defaults are\n"),
    [io:format("  ~-14s~p~n", [Name, Default]) || {Name, Default} <- lists:sort(maps:to_list(?DEFAULTS))],
    ok.

start(Patterns) ->
    start(Patterns, []).

start(Patterns, Options) ->
    try {whereis(redbug), settings(Options), [pattern(Each) || Each <- each_pattern(Patterns)]} of
        {undefined, Settings, Parsed} -> launch(Parsed, Settings);
        _ -> redbug_already_started
    catch throw:Refusal -> Refusal
    end.

stop() ->
    case whereis(redbug) of
        undefined -> not_started;
        Tracer -> Tracer ! stop, stopped
    end.

settings(Options) when is_list(Options) -> settings(maps:from_list(proplists:unfold(Options)));
settings({Name, Value}) -> settings(#{Name => Value});
settings(Options) ->
    [throw({no_such_option, Name}) || Name <- maps:keys(Options), not is_map_key(Name, ?DEFAULTS)],
    maps:merge(?DEFAULTS, Options).

each_pattern([First | _] = Text) when is_integer(First) -> [Text];
each_pattern(Patterns) when is_list(Patterns) -> Patterns;
each_pattern(Pattern) -> [Pattern].

pattern(Name) when is_atom(Name) ->
    pattern(io_lib:write_atom(Name));
pattern(Text) ->
    case beamscope_trace_pattern:parse(Text) of
        {ok, Pattern} -> Pattern;
        {error, {_Column, Why}} -> throw({argument_error, {syntax_error, unicode:characters_to_list(Why)}})
    end.

launch(Patterns, #{blocking := IsBlocking} = Settings) ->
    Caller = self(),
    {Tracer, Monitor} = spawn_monitor(fun() -> trace(Caller, Patterns, Settings) end),
    receive
        {Tracer, _Counts} when IsBlocking -> receive {'DOWN', Monitor, _, _, Result} -> Result end;
        {Tracer, Counts} -> demonitor(Monitor, [flush]), Counts;
        {'DOWN', Monitor, _, _, Reason} -> Reason
    end.

trace(Caller, Patterns, #{time := Time} = Settings) ->
    register(redbug, self()),
    Calls = [Call || {_, _, _, _} = Call <- Patterns],
    Events = Patterns -- Calls,
    FunctionCount = lists:sum([set_pattern(Call) || Call <- Calls]),
    FunctionCount =:= 0 andalso Events =:= [] andalso exit({argument_error, no_matching_functions}),
    Flags = [call, timestamp | Events] ++ [arity || map_get(arity, Settings)]
        ++ [set_on_spawn || map_get(trace_child, Settings)],
    {Reason, Printed} =
        try
            ProcessCount = lists:sum([erlang:trace(Each, true, Flags) || Each <- processes_in(map_get(procs, Settings))]),
            %% Or each line that is printed would give more to print.
            [catch erlang:trace(Pid, false, Flags) || Events =/= [], Pid <- [group_leader(), whereis(user), whereis(user_drv)]],
            Caller ! {self(), {ProcessCount, FunctionCount}},
            erlang:send_after(Time, self(), timeout),
            Ending = listen(0, first_accumulator(Settings), Settings),
            [print_meters(Call) || Call <- Calls],
            Ending
        after
            [erlang:trace_pattern(Name, false, [local, call_count, call_time]) || {Name, _, _, _} <- wildcarded(Calls)]
        end,
    unregister(redbug),
    case Settings of
        #{blocking := true} when is_list(Printed) -> exit({Reason, lists:reverse(Printed)});
        #{blocking := true} -> exit({Reason, Printed});
        _ -> io:format("redbug done, ~p - ~p~n", [Reason, Printed])
    end.

wildcarded(Calls) ->
    [case Call of
         {{Module, '_', _}, _, _, _} -> setelement(1, Call, {Module, '_', '_'});
         _ -> Call
     end || Call <- Calls].

set_pattern(Call) ->
    [{{Module, _, _} = Name, Head, Guards, Actions}] = wildcarded([Call]),
    code:ensure_loaded(Module),
    Body = [{exception_trace} || lists:member(return, Actions)] ++ [{message, {process_dump}} || lists:member(stack, Actions)],
    Meters = [call_count || lists:member(count, Actions)] ++ [call_time || lists:member(time, Actions)],
    Earlier = case catch erlang:trace_info(Name, match_spec) of
                  {match_spec, Clauses} when is_list(Clauses) -> Clauses;
                  _ -> []
              end,
    [erlang:trace_pattern(Name, true, Meters) || Meters =/= []],
    erlang:trace_pattern(Name, Earlier ++ [{Head, Guards, Body}], [local]).

processes_in(Choices) when is_list(Choices) -> lists:flatmap(fun processes_in/1, Choices);
processes_in(all) -> [processes];
processes_in(new) -> [new_processes];
processes_in({pid, Number, Serial}) -> [c:pid(0, Number, Serial)];
processes_in(Pid) when is_pid(Pid) -> [Pid];
processes_in(Name) ->
    case whereis(Name) of
        undefined -> exit({argument_error, {no_such_process, Name}});
        Pid -> [Pid]
    end.

first_accumulator(#{blocking := true, print_fun := none}) -> [];
first_accumulator(_) -> 0.

listen(Count, Accumulator, #{msgs := Most}) when Count >= Most ->
    {msg_count, Accumulator};
listen(Count, Accumulator, #{max_queue := Longest} = Settings) ->
    receive
        stop -> {stopped, Accumulator};
        timeout -> {timeout, Accumulator};
        Trace when element(1, Trace) =:= trace_ts ->
            case process_info(self(), message_queue_len) of
                {_, Length} when Length > Longest -> {{msg_queue, Length}, Accumulator};
                _ -> listen(Count + 1, handle(message(tuple_to_list(Trace)), Accumulator, Settings), Settings)
            end
    end.

message([_, Pid, Tag | Details]) ->
    {_, _, Microseconds} = Timestamp = lists:last(Details),
    {_Date, {Hour, Minute, Second}} = calendar:now_to_local_time(Timestamp),
    {Kind, Data} = case {Tag, lists:droplast(Details)} of
                       {call, [Call]} -> {call, {Call, <<>>}};
                       {call, [Call, Dump]} -> {call, {Call, Dump}};
                       {send, [Message, To]} -> {send, {Message, identify(To)}};
                       {send_to_non_existing_process, [Message, To]} -> {send, {Message, identify(To)}};
                       {'receive', [Message]} -> {recv, Message};
                       {_ReturnOrException, [Function, Outcome]} -> {retn, {Function, Outcome}}
                   end,
    {Kind, Data, identify(Pid), {Hour, Minute, Second, Microseconds}}.

identify(Pid) when is_pid(Pid), node(Pid) =:= node() ->
    case process_info(Pid, [registered_name, initial_call]) of
        [{_, []}, {_, {proc_lib, init_p, _}}] -> {Pid, proc_lib:translate_initial_call(Pid)};
        [{_, []}, {_, Call}] -> {Pid, Call};
        [{_, Name}, _] -> {Pid, Name};
        undefined -> {Pid, dead}
    end;
identify(Other) ->
    Other.

handle(Message, Accumulator, #{print_fun := Print}) when is_function(Print, 2) -> Print(Message, Accumulator);
handle(Message, Messages, #{blocking := true, print_fun := none}) -> [Message | Messages];
handle(Message, Count, Settings) ->
    case Settings of
        #{discard := true} -> ok;
        #{print_fun := none} -> print(Message, Settings);
        #{print_fun := Print} -> Print(Message)
    end,
    Count + length([Kind || {Kind, _, _, _} <- [Message], Kind =/= retn]).

print({call, _, _, _}, #{print_calls := false}) ->
    ok;
print({Kind, Data, Who, {Hour, Minute, Second, Microseconds}}, #{print_re := Expression} = Settings) ->
    Fraction = [io_lib:format(".~3..0b", [Microseconds div 1000]) || map_get(print_msec, Settings)],
    Text = io_lib:format("~n% ~2..0b:~2..0b:~2..0b~s ~ts~n% ~ts~n",
                         [Hour, Minute, Second, Fraction, name(Who), describe(Kind, Data, Settings)]),
    [io:put_chars(Text) || Expression =:= "" orelse re:run(Text, Expression, [unicode]) =/= nomatch].

describe(call, {{Module, Function, Arity}, Dump}, _Settings) when is_integer(Arity) ->
    io_lib:format("~w:~w/~b~ts", [Module, Function, Arity, callers(Dump)]);
describe(call, {{Module, Function, Arguments}, Dump}, Settings) ->
    Shown = lists:join(", ", [term(Argument, Settings) || Argument <- Arguments]),
    io_lib:format("~w:~w(~ts)~ts", [Module, Function, Shown, callers(Dump)]);
describe(retn, {Function, _}, #{print_return := false} = Settings) ->
    describe(retn, {Function, '...'}, Settings#{print_return := true});
describe(retn, {{Module, Function, Arity}, Value}, Settings) ->
    io_lib:format("~w:~w/~b -> ~ts", [Module, Function, Arity, term(Value, Settings)]);
describe(send, {Message, To}, Settings) -> [name(To), " <<< ", term(Message, Settings)];
describe(recv, Message, Settings) -> ["<<< ", term(Message, Settings)].

term(Term, #{print_depth := Depth}) -> io_lib:format("~tP", [Term, Depth]).

name({Pid, Name}) when is_pid(Pid) -> io_lib:format("~w(~p)", [Pid, Name]);
name(Other) -> io_lib:format("~p", [Other]).

callers(Dump) ->
    case re:run(Dump, "Return addr \\S+ \\((.+/\\d+) \\+", [global, {capture, all_but_first, binary}]) of
        {match, Found} -> [["\n%   ", Function] || [Function] <- Found];
        nomatch -> ""
    end.

print_meters({{Module, Name, Arity}, _, _, Actions}) ->
    Functions = [{Module, F, A} || erlang:module_loaded(Module), {F, A} <- Module:module_info(functions),
                                   Name =:= '_' orelse Name =:= F, Arity =:= '_' orelse Arity =:= A],
    [io:format("~n% ~6b : ~w:~w/~b~n", [Count, M, F, A])
     || lists:member(count, Actions), {M, F, A} = Function <- Functions,
        {_, Count} <- [erlang:trace_info(Function, call_count)], is_integer(Count), Count > 0],
    [io:format("~n% ~6b : ~6b : ~w:~w/~b~n",
               [lists:sum([C || {_, C, _, _} <- Times]), lists:sum([S * 1000000 + U || {_, _, S, U} <- Times]), M, F, A])
     || lists:member(time, Actions), {M, F, A} = Function <- Functions,
        {_, [_ | _] = Times} <- [erlang:trace_info(Function, call_time)]].
