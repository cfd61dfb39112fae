%% What programs spend their time on: OTP's own libraries.
-module(workloads).
-behaviour(gen_server).
-export([all/0, start_link/1, init/1, handle_call/3, handle_cast/2]).

all() ->
    Numbers = [N * 7919 rem 1000003 || N <- lists:seq(1, 200000)],
    [{sort, fun() -> erlang:phash2(lists:sort(Numbers)) end},
     {maps, fun() -> counts(Numbers) end},
     {gb_trees, fun() -> gb_trees:size(lists:foldl(fun enter/2, gb_trees:empty(), Numbers)) end},
     {ets, fun() -> table(set, Numbers) + table(ordered_set, Numbers) end},
     {gen_server, fun() -> calls(50000) end},
     {format, fun() -> iolist_size([io_lib:format("~p~n", [{N, "text", [a, 1.5]}]) || N <- lists:seq(1, 20000)]) end},
     {strings, fun() -> words(binary:copy(<<"Größe matters, said the naïve fox. "/utf8>>, 20000)) end},
     {bignums, fun() -> lists:foldl(fun erlang:'*'/2, 1, lists:seq(1, 12000)) rem 1000003 end},
     {term_format, fun() -> length(binary_to_term(term_to_binary([{N, <<N:32>>, ok} || N <- Numbers]))) end},
     {compiler, fun() -> recompile(gb_sets) end}].

counts(Numbers) ->
    Counts = lists:foldl(fun(N, Map) -> Key = {key, N rem 50000}, Map#{Key => maps:get(Key, Map, 0) + 1} end, #{}, Numbers),
    lists:sum([map_get({key, N rem 50000}, Counts) || N <- Numbers]).

enter(N, Tree) -> gb_trees:enter(N rem 50000, N, Tree).

table(Type, Numbers) ->
    Table = ets:new(numbers, [Type]),
    [ets:insert(Table, {N, N rem 7}) || N <- Numbers],
    lists:sum([ets:lookup_element(Table, N, 2) || N <- Numbers]) + ets:select_count(Table, [{{'_', 3}, [], [true]}]).

calls(Count) ->
    {ok, Server} = start_link([]),
    Last = lists:last([gen_server:call(Server, {add, N}) || N <- lists:seq(1, Count)]),
    gen_server:stop(Server),
    Last.

words(Text) -> length(lists:usort(string:lexemes(string:uppercase(Text), " ,."))).

recompile(Module) ->
    {ok, {_, [{abstract_code, {_, Forms}}]}} = beam_lib:chunks(code:which(Module), [abstract_code]),
    {ok, Module, Beam} = compile:forms(Forms, []),
    {ok, {_, [{exports, Exports}]}} = beam_lib:chunks(Beam, [exports]),
    length(Exports).

start_link(_) -> gen_server:start_link(?MODULE, 0, []).
init(Sum) -> {ok, Sum}.
handle_call({add, N}, _From, Sum) -> {reply, Sum + N, Sum + N}.
handle_cast(_, Sum) -> {noreply, Sum}.
