%% Messages, links, scheduling and ports under erlang:trace/3; sequential tracing; the system monitor and profiler.
-module(trace_events).
-export([main/0]).
-import(tracing, [check/2, traced/2, traced/3, drain/0, id/1, settle/0]).

main() ->
    logger:set_primary_config(level, none),
    [code:ensure_loaded(Module) || Module <- [seq_trace, timer]],
    processes_and_ports(),
    sequences(),
    system().

processes_and_ports() ->
    check(links, fun() ->
        traced([procs, set_on_spawn], fun() ->
            Child = spawn_link(tracing, idle, []), unlink(Child), settle(), link(Child), settle(), register(child, Child), Child ! stop, settle(),
            register(parent, self()), spawn_link(tracing, idle, []), exit(bye)
        end)
    end),
    [check(Flag, fun() ->
        Me = self(),
        Others = [idler(), idler()],
        traced([Flag, arity], fun() ->
            Children = [idler(), spawn_link(tracing, idle, []), idler(), spawn_link(tracing, idle, [])],
            Me ! {flags, x, [erlang:trace_info(Pid, flags) || Pid <- [self() | Children]]}
        end) ++ traced([Flag, arity], fun() ->
            [link(Other) || Other <- Others],
            Me ! {flags, x, [erlang:trace_info(Pid, flags) || Pid <- [self() | Others]]}
        end)
     end) || Flag <- [set_on_spawn, set_on_first_spawn, set_on_link, set_on_first_link]],
    check(destinations, fun() ->
        {Dead, Monitor} = spawn_monitor(fun() -> ok end), receive {'DOWN', Monitor, _, _, _} -> ok end,
        traced([send], fun() -> register(me, self()), [catch To ! hello || To <- [Dead, me, nobody, {me, node()}, {nobody, node()}, {me, far@away}, alias(), make_ref(), 1]] end)
    end),
    check(senders, fun() ->
        traced(['receive'], [{'receive', [{['$1', '$2', '_'], [], [{message, {{'$1', '$2'}}}]}], []}], fun() ->
            process_flag(trap_exit, true),
            [begin Cause(), receive _ -> ok end end
             || Cause <- [fun() -> self() ! a end, fun() -> spawn_link(tracing, id, [1]) end, fun() -> spawn_monitor(tracing, id, [1]) end,
                          fun() -> erlang:send_after(1, self(), tick) end, fun() -> spawn_request(tracing, id, [1]) end]],
            receive after 1 -> ok end
        end)
    end),
    check(own_message_comes_late, fun() -> traced([send, 'receive', procs], fun() -> self() ! a, register(me, self()), receive a -> self() ! b end end) end),
    check(filtered_sends, fun() -> traced([send], [{send, [{['$1', b], [{'=:=', '$1', {self}}], [{message, own}]}], []}], fun() -> self() ! a, self() ! b end) end),
    check(events_off, fun() -> traced([send, 'receive'], [{send, false, []}, {'receive', false, []}], fun() -> self() ! a end) end),
    check(running, fun() -> traced([running, exiting, procs, 'receive', scheduler_id, timestamp], fun() -> timer:sleep(1) end) end),
    check(timestamps, fun() ->
        [[case element(4, Event) of {_, _} -> strict; {_, _, _} -> now; _ -> monotonic end || Event <- traced([procs | Flags], fun() -> ok end)]
         || Flags <- [[monotonic_timestamp], [strict_monotonic_timestamp, monotonic_timestamp], [monotonic_timestamp, timestamp]]]
    end),
    check(collection_items, fun() -> [{Tag, [Key || {Key, _} <- Sizes]} || {trace, Tag, Sizes} <- traced([garbage_collection], fun() -> garbage_collect() end)] end),
    check(new_processes, fun() -> erlang:trace(new_processes, true, [procs]), spawn(tracing, id, [1]), settle(), drain() end),
    check(one_tracer, fun() ->
        [Pid, Tracer] = [idler(), idler()], erlang:trace(Pid, true, [send, {tracer, Tracer}]),
        Refused = (catch erlang:trace(Pid, true, [procs])), exit(Tracer, kill), settle(),
        {element(1, Refused), erlang:trace_info(Pid, flags), erlang:trace_info(Pid, tracer), erlang:trace(Pid, true, [procs]), process_info(Pid, trace)}
    end),
    check(ports, fun() ->
        erlang:trace(new_ports, true, [ports, send, 'receive']),
        traced([procs], fun() ->
            Port = open_port({fd, 0, 1}, [out]), register(port, Port), port_command(Port, ""), port_close(Port), settle(),
            open_port({fd, 0, 1}, [out]) ! {self(), close}, receive {_, closed} -> ok end
        end)
    end).

sequences() ->
    check(token_travels, fun() ->
        Echo = spawn(fun() -> receive {To, Message} -> seq_trace:print(seen), To ! Message end end),
        sequence(fun() -> seq_trace:set_token(label, {any, term}), Echo ! {self(), ping}, receive ping -> seq_trace:get_token() end end)
    end),
    check(equal_messages, fun() ->
        sequence(fun() ->
            Token = seq_trace:set_token([]), self() ! a, seq_trace:set_token(Token), self() ! a, self() ! b, seq_trace:set_token([]), self() ! a,
            [receive Message -> seq_trace:get_token(serial) end || Message <- [b, a, a, a]]
        end)
    end),
    check(spawn_and_exit, fun() ->
        sequence(fun() -> process_flag(trap_exit, true), spawn_link(seq_trace, print, [child]), Token = seq_trace:get_token(), receive _ -> {Token, seq_trace:get_token()} end end)
    end),
    check(spawn_request, fun() -> sequence(fun() -> spawn_request(tracing, id, [1], [{reply_tag, mine}]), receive _ -> seq_trace:get_token() end end) end),
    check(link_to_one_that_ignores_it, fun() -> Pid = idler(), sequence(fun() -> link(Pid), settle(), exit(normal) end) end),
    check(exit_signal, fun() -> Pid = idler(), sequence(fun() -> exit(Pid, normal), exit(Pid, kill) end) end),
    check(trapped_exit_signal, fun() -> sequence(fun() -> process_flag(trap_exit, true), exit(self(), why), receive Exit -> Exit end end) end),
    check(system_messages_leave_it, fun() -> sequence(fun() -> erlang:send_after(1, self(), tick), receive tick -> ok end, receive after 0 -> seq_trace:get_token() end end) end),
    check(print, fun() -> sequence(fun() -> seq_trace:set_token(timestamp, true), [erlang:seq_trace_print(Label, text) || Label <- [0, 1]] end) end),
    check(reset, fun() -> sequence(fun() -> self() ! a, seq_trace:reset_trace(), Token = seq_trace:get_token(), receive a -> {Token, seq_trace:get_token()} end end) end).

system() ->
    check(long_message_queue, fun() ->
        Pid = spawn(fun() -> receive go -> drain() end end), erlang:system_monitor(self(), [{long_message_queue, {1, 3}}]),
        [begin Pid ! Message, settle() end || Message <- [a, b, c, d, go]],
        Events = [next(Pid), next(Pid)],
        {Events, erlang:system_monitor(undefined)}
    end),
    check(large_heap, fun() ->
        erlang:system_monitor(self(), [{large_heap, 100000}]),
        Pid = spawn(fun() -> List = lists:seq(1, 100000), tracing:idle(), id(List) end),
        receive {monitor, Pid, large_heap, Sizes} -> erlang:system_monitor(undefined), Pid ! stop, [Key || {Key, _} <- Sizes] end
    end),
    check(runnable_processes, fun() ->
        erlang:system_profile(self(), [runnable_procs]), Pid = idler(), settle(), Pid ! stop, settle(),
        Events = [next(Pid) || _ <- [1, 2, 3, 4]],
        {Events, erlang:system_profile(undefined, [])}
    end).

next(Pid) -> receive Event when element(2, Event) =:= Pid -> Event after 5000 -> nothing end.

idler() -> spawn(tracing, idle, []).

sequence(Fun) ->
    seq_trace:set_system_tracer(self()),
    {_, Monitor} = spawn_monitor(fun() -> [seq_trace:set_token(Flag, true) || Flag <- [send, 'receive', print]], exit(Fun()) end),
    receive {'DOWN', Monitor, _, _, Result} -> settle(), seq_trace:set_system_tracer(false), {Result, drain()} end.
