%% Call patterns of every kind, the actions of match specifications, and the profilers that are built on them.
-module(trace_functions).
-export([main/0, double/1, count_down/1, fail/1, outer/1, spin/1]).
-import(tracing, [check/2, traced/3, drain/0, id/1, settle/0]).

-define(F(Name), {?MODULE, Name, 1}).

main() ->
    logger:set_primary_config(level, none),
    Returns = [{'_', [], [{return_trace}]}],
    Exceptions = [{'_', [], [{exception_trace}]}],
    check(self_tail_calls, fun() -> local([call], [count_down], Returns, fun() -> count_down(id(2)) end) end),
    check(global_skips_tail_calls, fun() -> traced([call], [{?F(count_down), true, []}], fun() -> ?MODULE:count_down(2) end) end),
    check(once_across_slices, fun() -> length(local([call], [count_down, depth], Returns, fun() -> count_down(id(9000)), depth(id(9000)) end)) end),
    check(running_loop, fun() ->
        Pid = spawn(?MODULE, spin, [0]), settle(),
        erlang:trace_pattern(?F(spin), true, [call_count]), settle(), exit(Pid, kill),
        element(2, erlang:trace_info(?F(spin), call_count)) > 0
    end),
    check(return_to, fun() -> local([call, return_to], [outer, relay, double], true, fun() -> id(outer(id(1))), ok end) end),
    check(return_to_with_returns, fun() -> local([call, return_to], [outer, relay, double], Returns, fun() -> id(outer(id(1))), ok end) end),
    check(return_to_nowhere, fun() -> local([call, return_to], [double], true, fun() -> double(id(1)) end) end),
    check(return_to_handler, fun() -> local([call, return_to], [fail, fails_inside], true, fun() -> id(catch fails_inside(id(1))), ok end) end),
    check(return_to_is_local, fun() -> traced([call, return_to], [{?F(double), true, []}], fun() -> id(?MODULE:double(1)), ok end) end),
    check(exceptions, fun() -> local([call], [fail, fails_inside], Exceptions, fun() -> catch fails_inside(id(1)), fails_inside(id(2)) end) end),
    check(exception_past_return_trace, fun() -> local([call], [fail], Returns, fun() -> catch fail(id(1)) end) end),
    check(stacktrace_is_unchanged, fun() ->
        Me = self(),
        Work = fun() -> try fails_inside(id(1)) catch _:_:Stack -> Me ! {stack, x, Stack} end end,
        local([call, return_to, arity], [fail, fails_inside], Exceptions, Work)
    end),
    check(funs, fun() ->
        traced([call], [{{?MODULE, '_', '_'}, Returns, [local]}], fun() -> (adder(id(1)))(2), (id(fun double/1))(3), (id(fun ?MODULE:double/1))(4) end)
    end),
    check(applied, fun() -> traced([call], [{?F(double), true, []}], fun() -> apply(id(?MODULE), double, [1]), (id(fun ?MODULE:double/1))(2), (id(fun double/1))(3) end) end),
    [check({bif, Kind}, fun() ->
        traced([call, return_to], [{{erlang, atom_to_list, 1}, Exceptions, [Kind]}, {{lists, reverse, 2}, [{'_', [], [{message, {caller}}]}], [Kind]}],
               fun() -> id(atom_to_list(id(a))), id(catch atom_to_list(id(1))), id(lists:reverse(id([1]), [])), ok end)
     end) || Kind <- [global, local]],
    check(send_operator, fun() -> traced([call], [{{erlang, send, 2}, true, []}], fun() -> self() ! a, erlang:send(self(), b) end) end),
    check(meta, fun() -> traced([], [{?F(double), Returns, [meta]}, {?F(fail), Exceptions, [{meta, self()}]}], fun() -> double(id(1)), catch fail(id(1)) end) end),
    check(meta_and_local, fun() -> traced([call, arity], [{?F(double), Returns, [meta, local]}], fun() -> double(id(1)) end) end),
    check(silent, fun() ->
        traced([call, silent], [{?F(double), [{[1], [], [{silent, false}, {return_trace}]}, {[3], [], [{silent, true}]}, {'_', [], [{return_trace}]}], [local]}],
               fun() -> [double(N) || N <- id([0, 1, 2, 3, 4])] end)
    end),
    check(message_false, fun() -> local([call], [double], [{'_', [], [{message, false}, {return_trace}]}], fun() -> double(id(1)) end) end),
    [check(Action, fun() ->
        Me = self(),
        Work = fun() -> register(worker, self()), outer(id(1)), Me ! {flags, x, erlang:trace_info(self(), flags)} end,
        local([call], [double], [{'_', [], [{message, {{Action}}}]}], Work)
     end) || Action <- [{caller}, {caller_line}, {current_stacktrace}, {current_stacktrace, 1}, {self}, {get_tcw}, {set_tcw, 7}, {set_tcw, 0},
                        {set_tcw, a}, {is_seq_trace}, {get_seq_token}, {set_seq_token, label, 1}, {set_seq_token, bad, 1}, {silent, bad},
                        {enable_trace, arity}, {enable_trace, bad}, {enable_trace, worker, procs}, {enable_trace, nobody, procs},
                        {disable_trace, call}, {disable_trace, {self}, send}, {trace, [], []}, {trace, [call], [arity]}, {trace, [], [bad]},
                        {trace, worker, [], [timestamp]}, {trace, [all], []}, {is_binary, {process_dump}}, {message, 1}, {return_trace}]],
    check(meta_starts_tracing, fun() ->
        traced([], [{?F(relay), [{'_', [], [{trace, [], [call, {{tracer, self()}}]}, {message, false}]}], [meta]}, {?F(double), true, [local]}],
               fun() -> double(id(1)), relay(id(2)) end)
    end),
    check(no_tracing_of_the_tracer, fun() -> erlang:trace(self(), true, [call, send]), erlang:trace_pattern(?F(double), true, [local, meta]), double(id(1)), self() ! a, drain() end),
    check(sensitive, fun() -> local([call, send], [double], true, fun() -> process_flag(sensitive, true), double(id(1)), self() ! a, process_flag(sensitive, false), double(id(2)) end) end),
    check(pause_and_restart, fun() ->
        [begin erlang:trace_pattern(?F(double), How, [call_count]), double(id(1)), erlang:trace_info(?F(double), call_count) end
         || How <- [pause, restart, true, pause, pause, true, pause, restart, false, restart]]
    end),
    check(call_time, fun() ->
        traced([call], [{?F(Name), true, [call_time]} || Name <- [nap, double, count_down]], fun() -> nap(id(60)), count_down(id(5)) end),
        [[{Count, Seconds, Micro < 40000} || {_, Count, Seconds, Micro} <- element(2, erlang:trace_info(?F(Name), call_time))] || Name <- [nap, double, count_down]]
    end),
    check(loading, fun() ->
        Forms = [{attribute, 1, module, loaded}, {attribute, 1, export, [{f, 0}]}, {function, 1, f, 0, [{clause, 1, [], [], [{atom, 1, ok}]}]}],
        {ok, _, Code} = compile:forms(Forms),
        Load = fun() -> code:purge(loaded), code:load_binary(loaded, "", Code), loaded:f(), erlang:trace_info({loaded, f, 0}, all) end,
        [begin erlang:trace_pattern(on_load, How, Kinds), Load() end || {How, Kinds} <- [{Returns, []}, {true, [local, call_count]}, {false, [local]}, {false, [call_count]}]]
    end),
    check(saved_calls, fun() ->
        process_flag(save_calls, 5), [?MODULE:double(N) || N <- [1, 2, 3]], double(id(1)), self() ! a, receive a -> ok end, receive after 0 -> ok end,
        Saved = process_info(self(), last_calls),
        {Saved, process_flag(save_calls, 0), process_info(self(), last_calls)}
    end),
    check(eprof, fun() ->
        {ok, 6} = eprof:profile([], ?MODULE, outer, [1], {?MODULE, '_', '_'}) ,
        try [lists:sort([{Name, Count} || {{?MODULE, Name, _}, {Count, _}} <- Calls]) || {_, Calls} <- eprof:dump()] after eprof:stop() end
    end),
    check(trace_file, fun() ->
        Me = self(),
        {ok, _} = dbg:tracer(port, dbg:trace_port(file, "calls.trace")),
        dbg:p(Me, call), dbg:tpl(?MODULE, relay, x), relay(id(1)), ok = dbg:flush_trace_port(), dbg:stop(),
        dbg:trace_client(file, "calls.trace", {fun(end_of_trace, Events) -> Me ! lists:reverse(Events); (Event, Events) -> [Event | Events] end, []}),
        receive Events when is_list(Events) -> Events end
    end),
    check(fprof, fun() ->
        fprof:apply(?MODULE, count_down, [3]), ok = fprof:profile([{dump, Dump = element(2, file:open("dump.txt", [write]))}]), file:close(Dump),
        fprof:analyse([{dest, "analysis.txt"}, {totals, false}]),
        {ok, Terms} = file:consult("analysis.txt"),
        [Count || {_, {?F(count_down), Count, _, _}, _} <- Terms]
    end),
    [check(Type, fun() ->
        {_, {Type, Rows}} = tprof:profile(lists, seq, [1, 16], #{type => Type, report => return, pattern => {lists, '_', '_'}}),
        lists:sort([{Name, Count, [Amount || Type =/= call_time]} || {lists, Name, _, [{_, Count, Amount}]} <- Rows, Name =:= seq orelse Name =:= seq_loop])
     end) || Type <- [call_count, call_time, call_memory]].

local(Flags, Names, Spec, Fun) -> traced(Flags, [{?F(Name), Spec, [local]} || Name <- Names], Fun).

double(X) -> 2 * X.

relay(X) -> double(X + 1).

outer(X) -> id(relay(X)) + 2.

count_down(0) -> done;
count_down(N) -> count_down(N - 1).

depth(0) -> 0;
depth(N) -> id(depth(N - 1)) + 1.

spin(N) -> spin(N + 1).

nap(Time) -> receive after Time -> double(Time) end.

adder(N) -> id(fun(X) -> X + N end).

fail(X) -> case id(X) of never -> ok; _ -> error({failed, X}) end.

fails_inside(X) -> {fail(X)}.
