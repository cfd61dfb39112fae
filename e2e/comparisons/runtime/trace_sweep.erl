%% The trace BIFs with every combination of good and bad arguments, and what they leave behind.
-module(trace_sweep).
-export([main/0, subject/1]).
-import(outcomes, [report/2, of_call/1, combinations/1]).

-define(SUBJECT, {?MODULE, subject, 1}).

main() ->
    logger:set_primary_config(level, none),
    code:ensure_loaded(seq_trace),
    {Dead, Monitor} = spawn_monitor(fun() -> ok end),
    receive {'DOWN', Monitor, _, _, _} -> ok end,
    Live = spawn(tracing, idle, []),
    Spec = [{'_', [], [{return_trace}]}],
    sweep(trace, [[Live, Dead, new, new_processes, new_ports, junk, 1], [true, false, junk],
                  [[], [arity], [ports, silent], [junk], [arity | junk], junk, [arity, {tracer, Live}], [{tracer, junk}], [arity, {tracer, Dead}],
                   [arity, {tracer, erl_tracer, self()}], [{tracer, lists, junk}], [{junk, Live}], [cpu_timestamp]]],
          fun(Arguments) -> apply(erlang, trace, Arguments) end,
          fun() -> State = [erlang:trace_info(Who, Item) || Who <- [Live, new, new_ports], Item <- [flags, tracer]], erlang:trace(all, false, [all]), State end),
    Kinds = [[], [global], [local], [meta], [call_count], [call_time], [local, call_count]],
    sweep(trace_pattern, [[?SUBJECT, {?MODULE, subject, '_'}, {?MODULE, '_', '_'}, {?MODULE, '_', 1}, {'_', subject, '_'}, {absent, '_', '_'}, {?MODULE, subject, -1},
                           {?MODULE, subject}, {1, a, 1}, on_load, send, 'receive', junk, 1],
                          [true, false, [], pause, restart, Spec, [junk], junk],
                          Kinds ++ [[call_memory], [global, local], [meta, global], [{meta, Live}], [{meta, junk}], [{meta, erl_tracer, Live}], [junk], [local | junk]]],
          fun(Arguments) -> apply(erlang, trace_pattern, Arguments) end, fun patterns/0),
    Plain = [[How, Kind] || How <- [true, false, pause, restart], Kind <- Kinds],
    WithSpecs = Plain ++ [[Spec, Kind] || Kind <- [[], [local], [meta]]],
    [sweep({two_patterns, Target}, [Steps, Steps], fun(Two) -> [apply(erlang, trace_pattern, [Target | Step]) || Step <- Two] end, fun patterns/0)
     || {Target, Steps} <- [{?SUBJECT, WithSpecs}, {on_load, Plain -- [[false, []], [false, [global]]]}]],
    Items = [flags, tracer, traced, match_spec, meta, meta_match_spec, call_count, call_time, call_memory, all, junk],
    [begin
         [erlang:trace_pattern(Target, Spec, Kind) || Target <- [?SUBJECT, on_load]],
         sweep({trace_info, Kind}, [[Live, Dead, new, new_ports, existing, on_load, send, 'receive', ?SUBJECT, {?MODULE, main, 0}, {?MODULE, absent, 0}, {a, b}, {a, b, '_'}, 1], Items],
               fun(Arguments) -> apply(erlang, trace_info, Arguments) end),
         patterns()
     end || Kind <- [[global], [local], [meta, call_time]]],
    Actions = [{caller}, {caller_line}, {current_stacktrace, 0}, {current_stacktrace, a}, {current_stacktrace, -1}, {return_trace}, {exception_trace}, {is_seq_trace}, {get_seq_token}, {set_seq_token, label, 1},
               {get_tcw}, {set_tcw, 1}, {silent, false}, {enable_trace, arity}, {disable_trace, arity}, {is_binary, {process_dump}}, {message, 1}],
    sweep(actions, [[send, 'receive', ?SUBJECT], [{trace, [], []} | Actions]], fun([Target, Action]) -> erlang:trace_pattern(Target, [{'_', [], [Action]}], []) end, fun patterns/0),
    sweep(match_spec_test, [Actions -- [{enable_trace, arity}, {disable_trace, arity}]], fun([Action]) -> erlang:match_spec_test([], [{'_', [], [{message, Action}]}], trace) end),
    Parts = [send, 'receive', print, spawn, timestamp, monotonic_timestamp, strict_monotonic_timestamp, label, serial, sequential_trace_token, junk, 1],
    sweep(seq_trace, [Parts, [true, false, [], {1, 2}, {1, a}]], fun([Part, Value]) -> erlang:seq_trace(Part, Value) end,
          fun() -> State = [of_call(fun() -> erlang:seq_trace_info(Part) end) || Part <- Parts], {State, seq_trace:set_token([])} end),
    sweep(system_flag, [[sequential_tracer, trace_control_word], [Live, Dead, {erl_tracer, Live}, {lists, a}, junk, 1, -1, 1 bsl 32, false, 0]], fun([Flag, Value]) -> erlang:system_flag(Flag, Value) end,
          fun() -> [erlang:system_info(Flag) || Flag <- [sequential_tracer, trace_control_word]] end),
    sweep(system_monitor, [[Live, Dead, undefined, junk], [[], junk, [junk], [busy_port | junk], [{busy_port, true}], [{long_gc, false}], [long_gc], [{long_gc, -1}], [{long_message_queue, {2, 2}}],
                                                          [busy_port, busy_dist_port, {long_gc, 0}, {long_schedule, 9999}, {large_heap, 1}], [{long_message_queue, {0, 99999}}, {long_gc, 99}]]],
          fun([Pid, Options]) -> erlang:system_monitor(Pid, Options) end, fun() -> erlang:system_monitor(undefined) end),
    sweep(system_profile, [[Live, Dead, undefined, junk], [[], junk, [junk], [runnable_ports, exclusive, monotonic_timestamp], [timestamp]]],
          fun([Pid, Options]) -> erlang:system_profile(Pid, Options) end, fun() -> erlang:system_profile(undefined, []) end),
    sweep(trace_delivered, [[all, Live, Dead, junk, new]], fun([Who]) -> erlang:trace_delivered(Who) end),
    [sessions(Live) || code:which(trace) =/= non_existing].

sessions(Live) ->
    sweep(session_create, [[name, 1], [Live, undefined, {erl_tracer, Live}, {lists, a}, junk], [[], [junk]]],
          fun(Arguments) -> trace:session_destroy(apply(trace, session_create, Arguments)) end),
    [First, Second, Gone] = Sessions = [trace:session_create(Name, self(), []) || Name <- [first, second, gone]],
    [{trace:process(Session, Live, true, [send]), trace:function(Session, ?SUBJECT, true, [local])} || Session <- Sessions],
    trace:session_destroy(Gone),
    trace:process(Second, new, true, [arity]),
    trace:send(First, false, []),
    sweep(session_info, [[all, Live, self(), new_processes, new_ports, on_load, send, 'receive', ?SUBJECT, {?MODULE, main, 0}, {a, b, 0}, junk, 1]],
          fun([What]) -> case trace:session_info(What) of undefined -> undefined; List -> [Name || {Name, _} <- List] end end),
    Handles = [First, element(2, First), Gone, element(2, Gone), {legacy, default}, junk],
    [report(Name, [{At, {of_call(fun() -> apply(trace, Name, [Handle | Arguments]) end), none}} || {At, Handle} <- lists:enumerate(Handles), Arguments <- Rests])
     || {Name, Rests} <- [{process, [[Live, true, [procs]], [Live, true, [{tracer, Live}]], [junk, true, []]]},
                          {function, [[?SUBJECT, true, [meta]], [?SUBJECT, true, [{meta, Live}]]]},
                          {info, [[Live, flags], [?SUBJECT, all], [send, match_spec], [junk, junk]]}, {session_destroy, [[]]}]].

subject(Term) -> Term.

%% Reads the patterns, and clears them.
patterns() ->
    State = [erlang:trace_info(Target, all) || Target <- [?SUBJECT, on_load]] ++ [erlang:trace_info(Event, match_spec) || Event <- [send, 'receive']],
    Kinds = [local, meta, call_count, call_time] ++ [call_memory || erlang:system_info(otp_release) > "25"],
    [erlang:trace_pattern(Target, How, Options) || Target <- [{?MODULE, '_', '_'}, on_load], {How, Options} <- [{true, []}, {false, []}, {false, Kinds}]],
    [erlang:trace_pattern(Event, true, []) || Event <- [send, 'receive']],
    State.

sweep(Label, Pools, Fun) -> sweep(Label, Pools, Fun, fun() -> none end).

sweep(Label, Pools, Fun, After) ->
    report(Label, [begin Outcome = of_call(fun() -> Fun(Arguments) end), {Arguments, {Outcome, After()}} end || Arguments <- combinations(Pools)]).
