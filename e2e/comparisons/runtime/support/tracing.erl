%% Runs code under a tracer, and prints what the tracer got in a form that is the same on every run.
-module(tracing).
-export([check/2, traced/2, traced/3, drain/0, id/1, idle/0, settle/0]).

%% Every check gets a process of its own, and leaves no pattern behind.
check(Label, Fun) ->
    {Pid, Monitor} = spawn_monitor(fun() -> exit({shutdown, try Fun() catch C:R -> {caught, C, R} end}) end),
    receive {'DOWN', Monitor, _, _, Why} -> io:format("~w: ~0p~n", [Label, stable(Why, Pid)]) end,
    [erlang:trace_pattern(Target, false, Kinds)
     || Target <- [{'_', '_', '_'}, on_load], Kinds <- [[], [local, meta, call_count, call_time]]],
    [erlang:trace_pattern(Event, true, []) || Event <- [send, 'receive']],
    erlang:trace(all, false, [all]).

traced(Flags, Fun) -> traced(Flags, [], Fun).

%% Erlang orders the events of one process, so they are grouped by process. The one that runs Fun comes first.
traced(Flags, Patterns, Fun) ->
    {Pid, Monitor} = spawn_monitor(fun() -> receive go -> Fun() end end),
    [erlang:trace_pattern(Target, Spec, Options) || {Target, Spec, Options} <- Patterns],
    settle(),
    erlang:trace(Pid, true, Flags),
    Pid ! go,
    receive {'DOWN', Monitor, _, _, _} -> settle() end,
    Reference = erlang:trace_delivered(all),
    receive {trace_delivered, all, Reference} -> ok end,
    {Own, Others} = lists:partition(fun(Event) -> element(2, Event) =:= Pid end, drain()),
    [erlang:delete_element(2, Event) || Event <- Own] ++ lists:keysort(2, Others).

%% Lets the other processes do what they can, without a receive that would be traced.
settle() -> [erlang:yield() || _ <- lists:seq(1, 20)], ok.

drain() -> receive Message -> [Message | drain()] after 0 -> [] end.

idle() -> receive stop -> ok end.

%% Keeps the compiler from computing a result in advance.
id(Term) -> Term.

stable({shutdown, Term}, Checker) -> element(1, rename(Term, #{Checker => checker}));
stable(Why, Checker) -> stable({shutdown, {died, Why}}, Checker).

rename(Id, Names) when is_pid(Id); is_port(Id) ->
    Name = maps:get(Id, Names, list_to_atom([if is_pid(Id) -> $p; true -> $o end | integer_to_list(map_size(Names))])),
    {Name, Names#{Id => Name}};
rename(Reference, Names) when is_reference(Reference) -> {reference, Names};
rename(Fun, Names) when is_function(Fun) -> {function, Names};
rename({Mega, Seconds, Micro}, Names) when is_integer(Mega), is_integer(Seconds), is_integer(Micro) -> {now, Names};
rename([Head | Tail], Names) ->
    {NewHead, AfterHead} = rename(Head, Names),
    {NewTail, AfterTail} = rename(Tail, AfterHead),
    {[NewHead | NewTail], AfterTail};
rename(Tuple, Names) when is_tuple(Tuple) ->
    {Elements, NewNames} = rename(tuple_to_list(Tuple), Names),
    {list_to_tuple(Elements), NewNames};
rename(Term, Names) -> {Term, Names}.
