%% Workers that pass jobs among themselves for ever, and keep totals in a table and in maps of their own.
-module(busy).
-export([start/1]).

start(Count) ->
    Table = ets:new(totals, [public]),
    Start = fun(Id) -> spawn(fun() -> receive {peers, Peers} -> work(Peers, Table, Id, #{}) end end) end,
    Workers = lists:map(Start, lists:seq(1, Count)),
    Peers = list_to_tuple(Workers),
    [begin Worker ! {peers, Peers}, Worker ! {job, Id} end || {Id, Worker} <- lists:enumerate(Workers)],
    receive never -> Table end.

work(Peers, Table, Id, Seen) ->
    receive
        {job, N} ->
            Sum = lists:sum([X * N || X <- lists:seq(1, 40)]),
            ets:update_counter(Table, Id, 1, {Id, 0}),
            element(rand:uniform(tuple_size(Peers)), Peers) ! {job, N + 1},
            work(Peers, Table, Id, Seen#{N rem 16 => Sum})
    end.
