%% What is held shows in the memory figures, and the allocators' reports have ERTS's shapes.
-module(memory_allocators).
-export([main/0]).

-define(MB, 1000000).

main() ->
    [io:format("~w: ~w~n", [Name, try Check() catch error:Reason -> {error, Reason} end]) || {Name, Check} <- checks()].

checks() ->
    [{part_keeps_the_whole, fun() -> binary_growth(fun() -> binary:part(large(), 5, 1000) end) end},
     {copied_part_does_not, fun() -> binary_growth(fun() -> binary:copy(binary:part(large(), 5, 1000)) end) end},
     {shared_binary_counts_once, fun() -> binary_growth(fun() -> B = large(), [holder(fun() -> B end), B] end) end},
     {binary_in_table, fun() -> binary_growth(fun() -> ets:insert(ets:new(t, []), {key, large()}) end) end},
     {binary_in_persistent_term, fun() -> binary_growth(fun() -> persistent_term:put(?MODULE, large()) end) end},
     {persistent_term_is_on_no_heap, fun() ->
          persistent_term:put(list, lists:seq(1, 100000)),
          element(2, process_info(holder(fun() -> persistent_term:get(list) end), memory)) < 10000
      end},
     {each_message_is_a_copy, fun() ->
          Pid = holder(fun() -> ok end),
          List = lists:seq(1, 10000),
          [Pid ! {N, List} || N <- lists:seq(1, 50)],
          element(2, process_info(Pid, memory)) >= 50 * 160000
      end},
     {small_messages_count, fun() ->
          Pid = holder(fun() -> ok end),
          [Pid ! N || N <- lists:seq(1, 10000)],
          element(2, process_info(Pid, memory)) >= 400000
      end},
     {table_growth, fun() ->
          Before = erlang:memory(ets),
          ets:insert(ets:new(t, []), [{N, lists:seq(1, 60)} || N <- lists:seq(1, 10000)]),
          round((erlang:memory(ets) - Before) / (2 * ?MB))
      end},
     {options, fun() ->
          {_, _, _, Settings} = erlang:system_info(allocator),
          [{Name, [proplists:get_value(Key, proplists:get_value(Name, Settings))
                   || Key <- [e, atags, sbct, mbcgs, mmsbc, as]]}
           || Name <- erlang:system_info(alloc_util_allocators)]
      end},
     {instance, fun() -> shape(instance(allocator, binary_alloc)) end},
     {sizes, fun() -> shape(instance(allocator_sizes, binary_alloc)) end},
     {others, fun() -> [erlang:system_info({allocator, Name}) || Name <- [alloc_util, test_alloc]] end},
     {unknown_allocator, fun() -> erlang:system_info({allocator, nothing}) end},
     {no_allocator, fun() -> erlang:system_info(allocator_sizes) end},
     {single_block_carrier, fun() ->
          holder(fun() -> binary:copy(<<1>>, 3333333) end),
          {ok, {_, Carriers}} = instrument:carriers(#{allocator_types => [binary_alloc], histogram_width => 2}),
          [Carrier || {_, _, Size, _, _, _} = Carrier <- Carriers, Size > 3333333, Size < 3400000]
      end},
     {histogram, fun() ->
          Before = histogram(),
          holder(fun() -> [binary:copy(<<N>>, Size) || {N, Size} <- [{1, 1100000}, {2, 1200000}, {3, 2100000}]] end),
          lists:sublist([Now - Then || {Then, Now} <- lists:zip(Before, histogram())], 2, 2)
      end},
     {untagged, fun() -> instrument:allocations(#{allocator_types => [ets_alloc]}) end},
     {not_enabled, fun() -> instrument:carriers(#{allocator_types => [sys_alloc]}) end},
     {bad_allocator, fun() -> instrument:allocations(#{allocator_types => [nothing]}) end},
     {bad_scheduler, fun() -> instrument:carriers(#{scheduler_ids => [9999]}) end},
     {bad_width, fun() -> instrument:carriers(#{histogram_width => 33}) end}].

large() -> binary:copy(<<7>>, 10 * ?MB).

binary_growth(Make) ->
    Before = erlang:memory(binary),
    holder(Make),
    timer:sleep(20),
    round((erlang:memory(binary) - Before) / (10 * ?MB)).

histogram() ->
    {ok, {_, _, #{system := #{binary := Counts}}}} =
        instrument:allocations(#{histogram_start => ?MB, histogram_width => 4}),
    tuple_to_list(Counts).

instance(Item, Allocator) ->
    {instance, 0, Info} = hd(erlang:system_info({Item, Allocator})),
    Info.

shape(Number) when is_integer(Number) -> n;
shape({options, Options}) -> {options, [Name || {Name, _} <- Options]};
shape({blocks, _}) -> blocks;
shape(Tuple) when is_tuple(Tuple) -> list_to_tuple(shape(tuple_to_list(Tuple)));
shape(List) when is_list(List) -> [shape(Each) || Each <- List];
shape(Other) -> Other.

holder(Make) ->
    Me = self(),
    Pid = spawn(fun() -> Term = Make(), garbage_collect(), Me ! ready, receive {give, To} -> To ! Term end end),
    receive ready -> Pid end.
