%% Loops around one BIF or instruction each. A slow one hides in a whole program, until a program leans on it.
-module(builtins).
-export([all/0, id/1]).

all() ->
    Numbers = [N * 7919 rem 100003 || N <- lists:seq(1, 1000)],
    Names = [integer_to_binary(N) || N <- Numbers],
    Text = iolist_to_binary(lists:join(" word ", Names)),
    Small = maps:from_list([{list_to_atom("key" ++ integer_to_list(N)), N} || N <- lists:seq(1, 12)]),
    Large = maps:from_keys(Numbers, 0),
    Named = maps:from_keys(Names, 0),
    Rows = [#{id => N, name => Name, tags => [a, {b, 1.5}]} || {N, Name} <- lists:zip(Numbers, Names)],
    Copy = binary_to_term(term_to_binary({Text, Rows})),
    Loops =
        [{map_match, 2000000, fun(_) -> #{key5 := A, key9 := B} = id(Small), A + B end},
         {map_update, 1000000, fun(N) -> map_size((id(Small))#{key1 := N, key5 := N, key7 := N}) end},
         {map_remove, 500000, fun(_) -> map_size(maps:remove(key5, id(Small))) end},
         {map_merge, 1000, fun(_) -> map_size(maps:merge(id(Large), Named)) end},
         {map_compare, 1000, fun(_) -> id(Large) == Large#{7919 := 1} end},
         {term_compare, 500, fun(_) -> id(Copy) =:= {Text, Rows} end},
         {binary_sort, 200, fun(_) -> hd(lists:usort(id(Names))) end},
         {binary_search, 10000, fun(_) -> binary:match(id(Text), <<"absent">>) end},
         {integer_text, 500000, fun(N) -> binary_to_integer(integer_to_binary(N)) end},
         {wide_segment, 200000, fun(N) -> <<X:128>> = id(<<N:32, -1:96>>), <<(X + 1):128>> end},
         {hash32, 2000000, fun(N) -> ((N bxor 16#811c9dc5) * 16#1000193) band 16#ffffffff end},
         {phash2, 500000, fun(N) -> erlang:phash2({key, N}, 1000) end},
         {md5, 100000, fun(N) -> erlang:md5(<<N:32>>) end},
         {http_header, 100000, fun(_) -> erlang:decode_packet(httph_bin, id(<<"Host: localhost\r\n\r\n">>), []) end},
         {timers, 100000, fun(_) -> is_integer(erlang:cancel_timer(erlang:send_after(60000, self(), late))) end}],
    [{Name, fun() -> erlang:phash2(repeat(Count, Round)) end} || {Name, Count, Round} <- Loops].

repeat(1, Round) -> Round(1);
repeat(Count, Round) -> Round(Count), repeat(Count - 1, Round).

%% It is exported, so the compiler cannot tell what it gives.
id(Term) -> Term.
