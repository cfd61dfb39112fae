%% What becomes of tables over time: heirs, fixation, growth during a walk, and memory.
-module(ets_lifetime).
-export([main/0]).

main() ->
    check(all_lists_names_and_ids, fun() ->
        Before = ets:all(), ets:new(listed, [named_table]), Id = ets:new(t, [private]),
        lists:sort(ets:all() -- Before) =:= [listed, Id]
    end),
    check(heir_stays_heir, fun() ->
        Me = self(), in_process(fun() -> ets:new(t, [{heir, Me, will}]) end),
        receive {'ETS-TRANSFER', Table, _, will} -> [ets:info(Table, Item) =:= Me || Item <- [owner, heir]] end
    end),
    check(transfer_comes_before_down, fun() ->
        Me = self(), spawn_monitor(fun() -> ets:new(t, [{heir, Me, will}]) end),
        [receive Message -> element(1, Message) end || _ <- [1, 2]]
    end),
    check(dead_heir, fun() ->
        ets:info(in_process(fun() ->
            {Heir, Monitor} = spawn_monitor(fun() -> receive stop -> ok end end),
            Table = ets:new(t, [{heir, Heir, will}]), Heir ! stop, receive {'DOWN', Monitor, _, _, _} -> Table end
        end))
    end),
    check(own_heir, fun() -> ets:info(in_process(fun() -> ets:new(t, [{heir, self(), will}]) end)) end),
    check(name_is_free_after_exit, fun() -> [in_process(fun() -> ets:new(again, [named_table]) end) || _ <- [1, 2]] end),
    check(rename_to_a_taken_name, fun() ->
        [ets:new(Name, [named_table]) || Name <- [one, two]],
        [outcomes:of_call(fun() -> ets:rename(one, Name) end) || Name <- [one, two, three]]
    end),
    check(id_through_the_external_format, fun() ->
        Table = filled(set, 1), ets:lookup(binary_to_term(term_to_binary(Table)), 1)
    end),
    check(fixation_counts_and_ends_with_the_process, fun() ->
        Table = filled(set, 1), [ets:safe_fixtable(Table, Fix) || Fix <- [true, true, true, false]],
        in_process(fun() -> ets:safe_fixtable(Table, true) end),
        {_, Fixers} = ets:info(Table, safe_fixed), [{Pid =:= self(), Count} || {Pid, Count} <- Fixers]
    end),
    check(walk_while_growing, fun() ->
        Table = filled(set, 2000),
        Seen = ets:foldl(fun({Key, _}, Keys) when is_integer(Key) -> ets:insert(Table, [{{Key, N}, 0} || N <- [1, 2, 3]]), [Key | Keys];
                            (_, Keys) -> Keys
                         end, [], Table),
        lists:sort(Seen) =:= lists:seq(1, 2000)
    end),
    check(slots_hold_everything, fun() ->
        [length(slots(filled(Type, 3000), 0)) || Type <- [set, ordered_set, bag]]
    end),
    check(continuation_after_repair, fun() ->
        Spec = [{{'$1', '_'}, [], ['$1']}], {_, Continuation} = ets:select(filled(ordered_set, 5), Spec, 2),
        element(1, ets:select(ets:repair_continuation(binary_to_term(term_to_binary(Continuation)), Spec)))
    end),
    check(memory_follows_the_objects, fun() ->
        [begin
             Table = ets:new(t, [Type]),
             [begin Change(), ets:info(Table, memory) end
              || Change <- [fun() -> ok end, fun() -> ets:insert(Table, [{1, "abc"}, {2, 1.5}]) end, fun() -> ets:insert(Table, {1, #{a => {b}}}) end,
                            fun() -> ets:delete_object(Table, {1, "abc"}) end, fun() -> ets:delete(Table, 2) end]]
         end || Type <- [set, ordered_set, bag]]
    end),
    check(long_and_deep_specifications, fun() ->
        Long = lists:seq(1, 100000), Table = ets:new(t, []), ets:insert(Table, [{Long, found}, {7, seven}]),
        Guard = lists:foldl(fun(N, Rest) -> {'orelse', {'=:=', '$1', N}, Rest} end, false, lists:seq(1, 2000)),
        {ets:match(Table, {Long, '$1'}), ets:select(Table, [{{'$1', '$2'}, [Guard], ['$2']}])}
    end),
    check(to_a_file_and_back, fun() ->
        ok = ets:tab2file(filled(duplicate_bag, 500), "table.ets", [{extended_info, [md5sum, object_count]}]),
        {ok, Table} = ets:file2tab("table.ets", [{verify, true}]), {ets:info(Table, type), ets:info(Table, size), ets:lookup(Table, 17)}
    end).

filled(Type, Count) ->
    Table = ets:new(t, [Type]),
    ets:insert(Table, [{Key, Key * Key} || Key <- lists:seq(1, Count)]),
    Table.

slots(Table, Slot) ->
    case ets:slot(Table, Slot) of
        '$end_of_table' -> [];
        Objects -> Objects ++ slots(Table, Slot + 1)
    end.

check(Label, Fun) -> io:format("~s: ~0p~n", [Label, in_process(Fun)]).

in_process(Fun) ->
    {_, Monitor} = spawn_monitor(fun() -> exit(Fun()) end),
    receive {'DOWN', Monitor, _, _, Result} -> Result end.
