%% Drivers, erl_ddll, and the BIFs that report on the runtime itself.
-module(bif_drivers).
-export([main/0]).

main() ->
    [show({ram, Modes}, fun() -> ram_file(Modes) end)
     || Modes <- [[read], [write], [read, write], [read, write, binary], [binary], [append]]],
    show(dets, fun ram_dets/0),
    drivers(),
    show(wrap_log, fun wrap_log/0),
    show(local_nifs, fun local_nifs/0),
    [show({port, Settings}, fun() -> port_close(open_port({fd, 2, 2}, [out | Settings])) end)
     || Settings <- [[bogus], [{packet, 3}], [{packet, 2}, binary], [{line, 0}], [{line, 9}], [{line, 9}, {packet, 1}]]],
    reports(),
    show(hashes, fun() -> [hash(Name, Size) || Name <- [md4, sm3], Size <- [0, 55, 56, 200]] end),
    show(gcm, fun() -> [crypto:crypto_one_time_aead(aes_128_gcm, <<1:128>>, <<7:Bits>>, <<9:300/unit:2>>, "aad", true) || Bits <- [8, 56]] end),
    show(strict_escapes, fun() -> [re:compile("(?X)\\y"), re:run("y", "\\y"), re:run("a.", "(?X)\\w\\.")] end).

show(Label, Fun) -> io:format("~0p: ~0p~n", [Label, outcomes:of_call(Fun)]).

ram_file(Modes) ->
    case file:open("hello\nworld", [ram | Modes]) of
        {ok, File} ->
            [try apply(Module, Name, [File | Arguments]) catch error:Reason -> Reason end
             || {Module, Name, Arguments} <-
                    [{file, read, [3]}, {file, write, ["LO"]}, {file, position, [cur]}, {file, read_line, []},
                     {file, pread, [6, 50]}, {file, pread, [50, 1]}, {file, pread, [[{0, 1}, {2, 0}]]}, {file, pread, [-1, 1]},
                     {file, pwrite, [14, "!"]}, {file, position, [{eof, -2}]}, {file, position, [-1]}, {file, read, [9]},
                     {file, read, [1]}, {file, position, [20]}, {file, truncate, []}, {ram_file, get_file, []},
                     {file, position, [2]}, {file, truncate, []}, {ram_file, get_size, []}, {file, sync, []},
                     {file, datasync, []}, {file, advise, [0, 0, normal]}, {file, allocate, [0, 9]},
                     {file, close, []}, {file, read, [1]}]];
        Error ->
            Error
    end.

ram_dets() ->
    {ok, Table} = dets:open_file(rows, [{file, "rows.dets"}, {ram_file, true}]),
    ok = dets:insert(Table, [{N, N * N} || N <- lists:seq(1, 500)]),
    ok = dets:close(Table),
    {ok, Again} = dets:open_file("rows.dets"),
    {dets:info(Again, size), dets:lookup(Again, 7), dets:close(Again)}.

drivers() ->
    Names = [absent, "absent", tcp_inet, <<"ram_file_drv">>, 1],
    Calls = [{try_load, [["/nowhere", 1], Names, [[], [x], [{reload, pending}], [{monitor, pending_driver}, {driver_options, [kill_ports]}]]]},
             {try_unload, [Names, [[], [kill_ports, {monitor, pending}], [x]]]},
             {info, [Names]},
             {info, [Names, [permanent, x]]},
             {format_error, [[not_loaded, inconsistent, permanent, pending_process, x, {open_error, -1}]]},
             {demonitor, [[make_ref(), x]]}],
    [outcomes:report(Name, [{Arguments, {outcomes:of_call(fun() -> apply(erl_ddll, Name, Arguments) end), []}}
                            || Arguments <- outcomes:combinations(Pools)])
     || {Name, Pools} <- Calls],
    [show({monitor, Name, When}, fun() -> Monitor = erl_ddll:monitor(driver, {Name, When}),
                                          receive {Tag, Monitor, driver, Item, State} -> {Tag, Item, State} end end)
     || Name <- [absent, "tcp_inet"], When <- [loaded, unloaded_only, never]].

wrap_log() ->
    Port = (dbg:trace_port(file, {"log", wrap, ".trc", 20, 3}))(),
    [port_command(Port, <<N:64>>) || N <- lists:seq(1, 11)],
    port_close(Port),
    [{Name, file:read_file(Name)} || Name <- filelib:wildcard("log*.trc")].

local_nifs() ->
    {Pid, Monitor} = spawn_monitor(fun() -> receive go -> zlib:close(zlib:open()) end end),
    erlang:trace(Pid, true, [call, arity]),
    erlang:trace_pattern({zlib, '_', '_'}, true, [local]),
    Pid ! go,
    receive {'DOWN', Monitor, _, _, _} -> erlang:trace_pattern({zlib, '_', '_'}, false, [local]) end,
    Delivered = erlang:trace_delivered(all),
    receive {trace_delivered, all, Delivered} -> calls() end.

calls() -> receive {trace, _, call, Function} -> [Function | calls()] after 0 -> [] end.

reports() ->
    {Collections, _, _} = erlang:statistics(garbage_collection),
    show(collected, fun() -> garbage_collect(), element(1, erlang:statistics(garbage_collection)) > Collections end),
    Table = ets:new(table, [private]),
    Shared = binary:copy(<<1>>, 100),
    ets:insert(Table, [{1, Shared}, {2, [Shared], <<1>>}, {3, binary:copy(<<2>>, 65)}]),
    show(binaries, fun() -> Info = ets:info(Table, binary), {lists:sort([Size || {_, Size, _} <- Info]), length(lists:ukeysort(1, Info))} end),
    show(microstates, fun() -> [erlang:system_flag(microstate_accounting, Flag) || Flag <- [true, reset, true]] end),
    timer:sleep(5),
    show(slept, fun() -> lists:usort([{Type, lists:sort(maps:keys(Counters)), lists:sum(maps:values(Counters)) > 0}
                                      || #{type := Type, counters := Counters} <- erlang:statistics(microstate_accounting)]) end),
    show(stopped, fun() -> {msacc:stop(), msacc:reset(), msacc:stats(system_realtime, msacc:stats())} end),
    show(wall_time, fun() -> [{erlang:system_flag(scheduler_wall_time, Flag), shape(erlang:statistics(scheduler_wall_time))}
                              || Flag <- [true, true, false, false, false]] end),
    show(texts, fun() -> [binary:part(erlang:system_info(Item), 0, 13) || Item <- [loaded, procs]] end),
    show(snifs, fun() -> lists:member({lists, keyfind, 3}, erlang:system_info(snifs)) end),
    show(copy_shared, fun() -> erts_debug:copy_shared({a, [Shared]}) =:= {a, [Shared]} end),
    show(dyntrace, fun() -> {dyntrace:available(), dyntrace:p(1, "a"), dyntrace:pn(1)} end),
    show(lock_counting, fun erts_debug:lcnt_collect/0).

shape(undefined) -> undefined;
shape(Rows) -> lists:sort([{Id, Active =< Total} || {Id, Active, Total} <- Rows]).

hash(Name, Size) ->
    Data = binary:copy(<<"x">>, Size),
    Started = crypto:hash_update(crypto:hash_init(Name), Data),
    erlang:phash2([crypto:hash_final(crypto:hash_update(Started, Data)), crypto:hash_final(Started), crypto:mac(hmac, Name, "key", Data)]).
