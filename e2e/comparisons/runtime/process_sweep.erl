%% The BIFs of processes, timers, time and code, each with every mix of some good and bad arguments.
%% Prints a digest of the outcomes for each function, or with SHOW_CALLS=1 every call.
-module(process_sweep).
-export([main/0]).

main() ->
    logger:set_primary_config(level, none),
    [sweep(Call) || Call <- calls()],
    ok.

calls() ->
    Who = [self, other, dead, remote, port, name, {name, node}, {name, 'a@b'}, 1, ref],
    Ref = [ref, monitor, timer, 1],
    Unit = [second, milli_seconds, native, perf_counter, 7, 0, -1, x, 1 bsl 70],
    Date = [{{2024, 2, 29}, {23, 59, 59}}, {{2023, 2, 29}, {0, 0, 0}}, {{1969, 1, 1}, {0, 0, 0}}, {{2000, 1, 1}, {24, 0, 0}}, {1, 2}, x],
    Module = [lists, nowhere, "lists"],
    [{erlang, link, [Who -- [remote]]}, {erlang, unlink, [Who]}, {erlang, is_process_alive, [Who]},
     {erlang, exit, [Who -- [port], [normal]]}, {erlang, send, [Who -- [port], [m], [[], [noconnect], [x], x, [nosuspend | x]]]},
     {erlang, monitor, [[process, the_port, time_offset, x], [clock_service | Who]]},
     {erlang, monitor, [[process, x], [other, 1], [[], [{alias, demonitor}], [{alias, x}], [{tag, t}], [x], x]]},
     {erlang, demonitor, [Ref, [[], [info], [flush, info], [x], x]]},
     {erlang, alias, [[[], [reply], [explicit_unalias, reply], [x], x]]}, {erlang, unalias, [Ref]},
     {erlang, register, [[fresh, undefined, init, 1], Who -- [port]]}, {erlang, unregister, [[name, fresh, 1]]}, {erlang, whereis, [[fresh, 1]]},
     {erlang, group_leader, [Who, Who]}, {erlang, suspend_process, [Who]}, {erlang, resume_process, [Who]},
     {erlang, suspend_process, [[other, dead, self], [[], [asynchronous], [{asynchronous, t}], [unless_suspending], [x], x]]},
     {erlang, garbage_collect, [Who, [[], [{type, minor}], [{async, r}], [x]]]},
     {erlang, check_process_code, [Who, Module]}, {erlang, process_display, [[dead, 1], [backtrace, x]]},
     {erlang, process_info, [Who, [trap_exit, [], [priority, links], {dictionary, k}, x, [x], [priority | x]]]},
     {erlang, process_flag, [[trap_exit, priority, error_handler, min_heap_size, min_bin_vheap_size, fullsweep_after, max_heap_size,
                              message_queue_data, save_calls, sensitive, async_dist, x, 1],
                             [true, low, off_heap, 0, 5, 100000, -1, #{size => 100000, kill => false}, #{}, "x"]]},
     {erlang, process_flag, [Who, [save_calls, x], [1, x]]},
     {erlang, spawn_opt, [[erlang, 1], [date], [[], x], [[], [link], [{link, x}], [{monitor, []}], [{monitor, x}], [{priority, max}], [{min_heap_size, -1}],
                                                           [{max_heap_size, 5}], [{fullsweep_after, 0}], [{message_queue_data, x}], [{scheduler, 9}], [x], x]]},
     {erlang, spawn_request, [[erlang, 1], [date], [[], x], [[], [{reply, x}], [{reply, no}], [x], x]]},
     {erlang, send_after, [[0, 1 bsl 40, 1 bsl 60, -1, 1.0], Who, [m], [[], [{abs, false}], [{abs, x}], x]]},
     {erlang, cancel_timer, [Ref, [[], [{async, true}], [{info, false}], [{x, true}], x]]},
     {erlang, read_timer, [Ref, [[], [{async, true}], [{info, false}], x]]},
     {erlang, bump_reductions, [[0, 5, -1, 1 bsl 70, x]]}, {erlang, hibernate, [[1], [f], [[], x]]},
     {erlang, monotonic_time, [Unit]}, {erlang, system_time, [Unit]}, {erlang, time_offset, [Unit]}, {os, system_time, [Unit]},
     {erlang, universaltime_to_localtime, [Date]}, {erlang, localtime_to_universaltime, [Date, [false, undefined, x]]},
     {erlang, universaltime_to_posixtime, [Date]}, {erlang, posixtime_to_universaltime, [[0, -1, 1 bsl 40, x]]},
     {erlang, unique_integer, [[[], [positive, monotonic], [x], x]]}, {erlang, nodes, [[this, [visible], [], x, [x]]]},
     {erlang, node, [Who]}, {erlang, make_fun, [Module, [f, 1], [0, 255, 256, -1]]},
     {erlang, fun_info, [[fun lists:sum/1, fun main/0, x], [arity, env, index, type, x]]},
     {erlang, function_exported, [Module, [sum, 1], [1, -1, x]]}, {erlang, is_builtin, [[erlang, 1], [abs], [1, 9, x]]},
     {erlang, module_loaded, [Module]}, {erlang, check_old_code, [Module]}, {erlang, delete_module, [[nowhere, 1]]},
     {erlang, purge_module, [Module]}, {erlang, load_module, [[nowhere, 1], [<<>>, <<"FOR1">>, x]]},
     {erlang, get_module_info, [Module, [module, md5, native, nifs, x]]}, {erlang, finish_loading, [[[], [ref], x]]},
     {erlang, raise, [[throw, x], [r], [[], [{m, f, 1}], [{m, f, x, x}], [{m, 1, 1}], [{fun main/0, []}], x]]},
     {erlang, port_info, [Who, [connected, x]]}, {erlang, port_close, [Who -- [port]]}, {erlang, port_command, [Who -- [port], [[], x]]},
     {os, getenv, [["NO_SUCH", "", "A=B", [0], x]]}, {os, putenv, [["K", "", "A=B", x], ["v", [0], x]]}].

sweep({Module, Name, Pools}) ->
    Outcomes = [{Arguments, outcome(Module, Name, Arguments)} || Arguments <- mixes(Pools)],
    case os:getenv("SHOW_CALLS") of
        false -> io:format("~w:~w/~w ~w~n", [Module, Name, length(Pools), erlang:phash2([Outcome || {_, Outcome} <- Outcomes])]);
        _ -> [io:format("~w ~0p ~0p~n", [Name, Arguments, Outcome]) || {Arguments, Outcome} <- Outcomes]
    end.

mixes([]) -> [[]];
mixes([Pool | Pools]) -> [[Argument | Rest] || Argument <- Pool, Rest <- mixes(Pools)].

outcome(Module, Name, Arguments) ->
    Other = spawn(fun() -> register(name, self()), receive stop -> ok end end),
    wait_for(fun() -> whereis(name) =:= Other end),
    {_, Monitor} = spawn_monitor(fun() -> exit({outcome, attempt(Module, Name, [real(A, Other) || A <- Arguments])}) end),
    Outcome = receive {'DOWN', Monitor, _, _, Why} -> Why end,
    Ended = monitor(process, Other),
    exit(Other, kill),
    receive {'DOWN', Ended, _, _, _} -> Outcome end.

wait_for(Test) -> Test() orelse (erlang:yield() andalso wait_for(Test)).

real(self, _) -> self();
real(other, Other) -> Other;
real(dead, _) -> {Pid, Monitor} = spawn_monitor(fun() -> ok end), receive {'DOWN', Monitor, _, _, _} -> Pid end;
real(remote, _) -> binary_to_term(<<131, 88, 119, 3, "a@b", 1:32, 0:32, 1:32>>);
real(port, _) -> open_port({fd, 2, 2}, [out]);
real({name, node}, _) -> {name, node()};
real(the_port, _) -> port;
real(ref, _) -> make_ref();
real(monitor, Other) -> monitor(process, Other);
real(timer, _) -> erlang:send_after(100000, self(), m);
real(Term, _) -> Term.

attempt(Module, Name, Arguments) ->
    try apply(Module, Name, Arguments) of
        Value -> shape(Value)
    catch Class:Reason:Stack ->
            {Class, Reason, [maps:get(cause, Info, no_cause) || {_, _, _, Where} <- lists:sublist(Stack, 1), is_list(Where), {error_info, Info} <- Where]}
    end.

shape(Term) when is_atom(Term); Term =:= [] -> Term;
shape(Term) when is_tuple(Term) -> list_to_tuple([shape(Element) || Element <- tuple_to_list(Term)]);
shape([Head | _]) -> [shape(Head)];
shape(Term) when is_integer(Term) -> integer;
shape(_) -> other.
