%% Work of a given size. What it has built is still held when the node halts.
-module(growth).
-export([main/2, idle/1, serve/1]).

%% Prints the best time of three, and the bytes that the node holds by its own account.
main(Kind, Size) ->
    _LoadsItsCode = held(),
    Before = held(),
    put(kept, work(Kind, Size)),
    Bytes = held() - Before,
    Times = [element(1, clock:once(fun() -> release(work(Kind, Size)) end)) || _ <- [1, 2, 3]],
    erlang:display({Kind, lists:min(Times), Bytes}).

%% A heap grows in large steps, so the room that is spare in it would hide how the terms grow.
held() ->
    SpareWords = lists:sum([spare_words(Pid) || Pid <- processes()]),
    timer:sleep(100), % ERTS frees some blocks a little later.
    erlang:memory(total) - SpareWords * erlang:system_info(wordsize).

spare_words(Pid) ->
    garbage_collect(Pid),
    case process_info(Pid, garbage_collection_info) of
        {_, Sizes} -> proplists:get_value(heap_block_size, Sizes) - proplists:get_value(recent_size, Sizes);
        undefined -> 0
    end.

release({timers, Timers}) -> lists:foreach(fun erlang:cancel_timer/1, Timers);
release({mailbox, Server}) -> exit(Server, kill);
release(_) -> ok.

work(nothing, _) -> ok;
work(maps, Size) ->
    Map = fold(fun(N, Map) -> Map#{N * 7919 => N} end, #{}, Size),
    {map, fold(fun(N, Sum) -> Sum + map_get(N * 7919, Map) end, 0, Size), Map};
work(ets, Size) ->
    [begin
         Table = ets:new(rows, [Type]),
         fold(fun(N, _) -> ets:insert(Table, {N * 7919 rem 1000003, N}) end, true, Size),
         fold(fun(N, _) -> ets:lookup(Table, N) end, [], Size)
     end || Type <- [set, ordered_set]];
%% The replies come behind a queue of this size, and their number grows with it.
work(mailbox, Size) ->
    Server = spawn(fun() -> server(0) end),
    fold(fun(N, _) -> self() ! {waiting, N} end, ok, Size),
    fold(fun(N, _) -> call(Server, N) end, 0, Size div 10),
    {mailbox, Server};
work(timers, Size) ->
    {timers, fold(fun(N, Timers) -> [erlang:send_after(3600000 + N * 7919 rem 100000, self(), N) | Timers] end, [], Size)};
work(binary_append, Size) -> fold(fun(N, Binary) -> <<Binary/binary, N:32>> end, <<>>, Size * 10);
work(list_append, Size) ->
    List = lists:seq(1, Size),
    fold(fun(_, _) -> List ++ List end, [], 10);
work(list_subtract, Size) ->
    List = lists:seq(1, Size),
    List -- [N || N <- lists:reverse(List), N rem 2 =:= 0].

idle(Count) -> fold(fun(_, _) -> spawn(fun() -> receive stop -> ok end end) end, ok, Count), timer:sleep(1).

serve(Messages) ->
    Server = spawn(fun() -> server(0) end),
    fold(fun(N, _) -> fold(fun(M, _) -> Server ! {add, M} end, ok, 99), call(Server, N) end, 0, Messages div 100).

server(Sum) ->
    receive
        {add, N} -> server(Sum + N);
        {From, Tag, N} -> From ! {Tag, Sum}, server(Sum + N)
    end.

call(Server, N) ->
    Tag = make_ref(),
    Server ! {self(), Tag, N},
    receive {Tag, Sum} -> Sum end.

fold(_, Acc, 0) -> Acc;
fold(Fun, Acc, N) -> fold(Fun, Fun(N, Acc), N - 1).
