%% Calls each function of ets with good and bad arguments, on each type of table, and looks at the table afterwards.
-module(ets_sweep).
-export([main/0]).

-define(TYPES, [set, ordered_set, bag, duplicate_bag]).

main() ->
    [outcomes:report({Name, length(Pools) + 1, Type}, [{Rest, on_table(Type, Name, Rest)} || Rest <- outcomes:combinations(Pools)])
     || {Name, Pools} <- functions(), Type <- ?TYPES],
    [outcomes:report({Kind, tables}, with_table(Kind)) || Kind <- [absent, deleted, reference, number, private, protected, public]],
    outcomes:report(new, [{Options, {outcomes:of_call(fun() -> described(ets:new(t, Options)) end), []}} || Options <- option_lists()]),
    [outcomes:report({chunks, Type}, [{{Spec, Limit}, chunked(Type, Spec, Limit)} || Spec <- specs(), Limit <- [1, 2, 100, 0, a]]) || Type <- ?TYPES],
    [outcomes:report({fixed, Type}, [{How, while_fixed(Type, How)} || How <- [delete, take, delete_all_objects]]) || Type <- ?TYPES],
    outcomes:report(ranges, [{{Name, Key}, in_range(Name, Key)} || Name <- [select, select_reverse], Key <- key_patterns()]).

rows() -> [{1, 10}, {1, 20}, {1, 10}, {2.0, 5, x}, {a, b}, {{k, 1}, 7}, {{k, 2}, [1, 2]}, {"s", #{m => 1}}, {c, 9007199254740991}].

keys() -> [1, 1.0, 2, a, c, {k, 1}, "s", absent, '_'].

objects() -> [{1, 10}, {1.0, 10}, {2, 5, x}, {new}, {}, [], [{n, 1}, {n, 2}], [{n, 1}, {a, 2}], [{n, 1}, bad], [{n, 1} | bad], [{}], bad].

patterns() ->
    ['_', '$1', {'_', '_'}, {1, '$1'}, {1.0, '_'}, {2, '_', '_'}, {'$2', '$1'}, {'$1', '$1'}, {{k, '$1'}, '_'}, {'_', ['$1' | '$2']},
     {'_', #{m => '$1'}}, {'_', #{}}, {'_', #{'$1' => 1}}, {[$s | '_'], '_'}, {}, a].

specs() ->
    [[{Pattern, [], [Body]}] || Pattern <- patterns(), Body <- ['$_', true]] ++
        [[], bad, [bad], [{'_', [], []}], [{'_', [], ['$1']}], [{{'$1', '$2'}, [{'>', '$2', 10}], [{{'$1', big}}]}],
         [{{'$1', '_'}, [], [{{other, '$1'}}]}], [{{a, '_'}, [], [{const, {a, z}}]}], [{{1, 10}, [], [{{1, 20}}]}, {{a, '_'}, [], [{{a, z}}]}],
         [{{{k, '$1'}, '_'}, [], [{{{{k, '$1'}}, 0}}]}], [{{'_', '_'}, [], [{{{element, 1, '$_'}, 0}}]}], [{{'$1', '_'}, [], [1, {{'$1', 0}}]}],
         [{{a, '_'}, [], [true]}, {{a, b}, [], [false]}, {{1, '_'}, [], [true]}]].

counter_operations() ->
    [1, -1, 1 bsl 70, 1.0, {2, 3}, {1, 1}, {0, 1}, {3, 1}, {9, 1}, {2, a}, {a, 1}, {2, 1, 5, 0}, {2, -1, 50, 99}, {2, 1, a, 0}, {2, 1, 5},
     [], [{2, 1}, {2, 1}], [{2, 1}, {1, 1}], [{2, 1} | bad], [1]].

changes() -> [{2, v}, {1, v}, {0, v}, {3, v}, {a, v}, {2}, [], [{2, v}, {2, w}], [{2, v}, {9, w}], [{2, v} | bad], bad].

items() ->
    [compressed, decentralized_counters, fixed, heir, id, keypos, name, named_table, node, owner, protection, read_concurrency,
     safe_fixed, safe_fixed_monotonic_time, size, type, write_concurrency, constructor, 1].

functions() ->
    Defaults = [{k, 0}, {k, a}, {k}, bad],
    [{Name, [objects()]} || Name <- [insert, insert_new, delete_object]] ++
        [{Name, [keys()]} || Name <- [lookup, member, take, delete]] ++
        [{Name, [patterns()]} || Name <- [match, match_object, match_delete]] ++
        [{Name, [specs()]} || Name <- [select, select_reverse, select_count, select_delete, select_replace]] ++
        [{Name, []} || Name <- [delete, delete_all_objects, tab2list]] ++
        [{lookup_element, [keys(), [0, 1, 2, 3, a]]}, {lookup_element, [keys(), [0, 2, 3], [default]]},
         {update_counter, [keys(), counter_operations()]}, {update_counter, [[1, absent], counter_operations(), Defaults]},
         {update_element, [keys(), changes()]}, {update_element, [[1, absent], changes(), Defaults]},
         {info, [items()]}, {rename, [[other, "bad"]]}, {safe_fixtable, [[true, false, bad]]}, {slot, [[-1, a, 100000]]},
         {give_away, [[self(), dead_pid(), bad], [gift]]},
         {setopts, [[[], {heir, none}, {heir, self(), x}, [{heir, dead_pid(), x}], {protection, public}, [{protection, bad}], [{heir, none} | bad], bad]]}].

table(Options) ->
    Table = ets:new(t, Options),
    [ets:insert(Table, Row) || Row <- rows()],
    Table.

on_table(Type, Name, Rest) ->
    Table = table([Type]),
    Outcome = outcomes:of_call(fun() -> in_order(Type, Name, apply(ets, Name, [Table | Rest])) end),
    After = outcomes:of_call(fun() -> {in_order(Type, tab2list, ets:tab2list(Table)), described(Table)} end),
    catch ets:delete(Table),
    {Outcome, After}.

%% The order of keys in a hash table is not specified.
in_order(Type, Name, Result) ->
    IsSearch = lists:member(Name, [match, match_object, select, select_reverse, tab2list]),
    case IsSearch andalso Type =/= ordered_set of
        true -> [Term || {Term, _} <- lists:sort([{Term, holds_float(Term)} || Term <- Result])];
        false -> Result
    end.

%% Breaks the tie between the keys 2 and 2.0.
holds_float(Term) -> is_tuple(Term) andalso is_float(element(1, Term)).

described(Table) -> lists:keydelete(memory, 1, ets:info(Table)).

with_table(Kind) ->
    Calls = [{Name, [hd(Pool) || Pool <- Pools]} || {Name, Pools} <- functions(), Name =/= tab2list] ++
        [{info, []}, {next, [a]}, {prev, [a]}, {match, [a, 1]}, {select, [[], 1]}, {give_away, [whereis(init), gift]}, {lookup_element, [a, bad]}],
    [{{Name, Rest}, by_stranger(Kind, Name, Rest)} || {Name, Rest} <- Calls].

by_stranger(Kind, Name, Rest) ->
    Table = identifier(Kind),
    {_, Monitor} = spawn_monitor(fun() -> exit(outcomes:of_call(fun() -> apply(ets, Name, [Table | Rest]), returned end)) end),
    receive {'DOWN', Monitor, _, _, Outcome} -> {Outcome, []} end.

identifier(absent) -> no_such_table;
identifier(deleted) -> Table = ets:new(t, []), ets:delete(Table), Table;
identifier(reference) -> make_ref();
identifier(number) -> 1;
identifier(Protection) -> table([ordered_set, Protection]).

option_lists() ->
    Options = ?TYPES ++ [public, protected, private, compressed, {keypos, 2}, {keypos, 0}, {heir, none}, {heir, self(), x}, {heir, bad, x},
                         {read_concurrency, true}, {read_concurrency, auto}, {write_concurrency, true}, {write_concurrency, auto},
                         {write_concurrency, false}, {decentralized_counters, true}, {decentralized_counters, false}, bad],
    [bad, [set | bad], [] | outcomes:combinations([Options, Options])].

chunked(Type, Spec, Limit) ->
    Table = table([Type]),
    Outcome = outcomes:of_call(fun() ->
        Chunks = chunks(ets:select(Table, Spec, Limit), Spec),
        {[length(Chunk) || Chunk <- Chunks], in_order(Type, select, lists:append(Chunks))}
    end),
    ets:delete(Table),
    {Outcome, []}.

chunks('$end_of_table', _) -> [];
chunks({Results, Continuation}, Spec) -> [Results | chunks(ets:select(ets:repair_continuation(Continuation, Spec)), Spec)].

while_fixed(Type, How) ->
    Table = table([Type]),
    ets:safe_fixtable(Table, true),
    Arguments = fun(Key) -> [Table | [Key || How =/= delete_all_objects]] end,
    Walk = fun Walk('$end_of_table') -> ets:info(Table, size);
               Walk(Key) -> apply(ets, How, Arguments(Key)), Walk(ets:next(Table, Key))
           end,
    Outcome = outcomes:of_call(fun() -> Walk(ets:first(Table)) end),
    ets:safe_fixtable(Table, false),
    {Outcome, outcomes:of_call(fun() -> ets:next(Table, a) end)}.

key_patterns() -> [{7, '_'}, {7.0, '_'}, {'_', 3}, {0, '_'}, {40, '_'}, {41, '_'}, {7, 3}, {7, [3 | '_']}, {'_'}, {'_', '_', '_'}, [7 | '_']].

in_range(Name, Key) ->
    Table = ets:new(t, [ordered_set]),
    ets:insert(Table, [{K} || A <- lists:seq(1, 40), B <- lists:seq(1, 9), K <- [{A, B}, {A, [B, A]}, [A, B]]]),
    Spec = [{{Key}, [], ['$_']}],
    {outcomes:of_call(fun() -> {ets:Name(Table, Spec), chunks(ets:Name(Table, Spec, 7), Spec)} end), ets:delete(Table)}.

dead_pid() ->
    {Pid, Monitor} = spawn_monitor(fun() -> ok end),
    receive {'DOWN', Monitor, _, _, _} -> Pid end.
