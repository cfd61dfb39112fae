%% otp: 29
%% Native records across modules, their errors, and their life as terms.
-module(lang_record_edges).
-export([main/0, id/1]).
-export_record([point]).
-import_record(record_shapes, [circle]).
-record #point{x = 0, y = 0}.
-record #private{name, tags = [a, <<"b">>], size = 2 * 21 :: integer()}.
-record #empty{}.
-record(old, {inner = #point{x = 1}}).

main() ->
    check(does_not_load_its_module, fun() -> {attempt(fun() -> #circle{radius = id(1)} end), code:is_loaded(record_shapes)} end),
    {module, _} = code:ensure_loaded(record_shapes),
    check(no_module, fun() -> #nowhere:thing{a = id(1)} end),
    check(no_record, fun() -> #record_shapes:square{} end),
    check(not_exported, fun() -> #record_shapes:secret{value = id(1)} end),
    check(own_not_exported, fun() -> #lang_record_edges:private{name = id(1)} end),
    check(no_value, fun() -> #circle{centre = id(1)} end),
    check(bad_field_before_no_value, fun() -> #circle{side = id(1)} end),
    check(defaults, fun() -> {#private{name = id(n)}, #empty{}, #old{}} end),
    each(local_field, fun(R) -> R#point.x end),
    each(private_field, fun(R) -> R#private.name end),
    each(imported_field, fun(R) -> R#circle.radius end),
    each(qualified_field, fun(R) -> R#record_shapes:secret.value end),
    each(own_qualified_field, fun(R) -> R#lang_record_edges:private.name end),
    each(any_field, fun(R) -> R#_.value end),
    each(local_update, fun(R) -> R#point{y = 1} end),
    each(imported_update, fun(R) -> R#circle{radius = 9, centre = here} end),
    each(bad_update, fun(R) -> R#circle{side = 9} end),
    each(any_update, fun(R) -> R#_{name = new} end),
    each(empty_update, fun(R) -> R#_{} end),
    each(empty_qualified_update, fun(R) -> R#record_shapes:secret{} end),
    each(patterns, fun
        (#point{x = X, y = Y}) -> {X, Y};
        (#circle{radius = R, centre = {C, C}}) -> {R, C};
        (#record_shapes:secret{value = V}) -> V;
        (#record_shapes:secret{}) -> hidden;
        (#_{name = N}) -> N;
        (#_{}) -> some_record
    end),
    each(any_pattern, fun(#_{value = V}) -> V; (#_{}) -> record; (_) -> other end),
    each(guards, fun
        (R) when R#point.x > 0; R#circle.radius > 0 -> positive;
        (R) when R#_.value =:= 5 -> five;
        (R) when is_record(R, private) -> private;
        (R) when is_record(R, record_shapes, secret) -> secret;
        (R) when is_record(R) -> record;
        (_) -> other
    end),
    each(tests, fun(R) ->
        [is_record(R), is_record(R, point), is_record(R, circle), is_record(R, id(point)), is_record(R, id(?MODULE), id(point))]
    end),
    check(evaluation_order, fun() ->
        Made = (note(subject, #point{}))#point{y = note(y, 1), x = note(x, 2)},
        Failed = attempt(fun() -> (note(bad, 3))#point{x = note(value, 1)} end),
        {Made, Failed, #point{y = note(y, 1), x = note(x, 2)}, notes()}
    end),
    check(error_lines, fun() ->
        [try F(id(#empty{})) catch error:_:Trace -> [{M, Place} || {M, _, _, Place} <- lists:sublist(Trace, 1)] end
         || F <- [fun(R) ->
                      R
                      #point.x
                  end,
                  fun(R) ->
                      R
                      #point{x = 1}
                  end,
                  fun(R) ->
                      R
                      #_{x = 1}
                  end,
                  fun(R) ->
                      #circle{
                          side = R}
                  end]]
    end),
    check(comprehension, fun() -> [X || #point{x = X} <- samples()] end),
    reflection(),
    terms().

reflection() ->
    each(getters, fun(R) -> [call(F, [R]) || F <- [get_module, get_name, get_field_names, is_exported]] end),
    each(get, fun(R) -> [call(get, [Field, R]) || Field <- [x, value, 1]] end),
    check(create, fun() ->
        Exported = #{is_exported => true},
        [call(create, Arguments) || Arguments <- [
            [m, n, [{b, 1}, {a, 2}], Exported], [1, n, [], Exported], [m, 1, [], Exported], [m, n, [], []],
            [m, n, [], #{}], [m, n, [], #{is_exported => 1}], [m, n, [], Exported#{more => 1}], [m, n, [a], Exported],
            [m, n, [{a, 1} | b], Exported], [m, n, [{1, 1}], Exported], [m, n, [{a, 1}, {a, 2}], Exported]]]
    end),
    each(update, fun(R) ->
        [call(update, [R | Arguments]) || Arguments <- [
            [?MODULE, point, #{y => 3}], [1, '_', #{value => 3}], [1, point, #{}], [m, '_', []], [m, '_', #{1 => 2}]]]
    end),
    check(definition, fun() ->
        [call(get_definition, Name) || Name <- [[?MODULE, private], [record_shapes, circle], [?MODULE, old], [nowhere, x], [1, 2]]]
    end),
    check(error_info, fun() ->
        [try apply(records, F, As) catch error:_:Trace -> hd(Trace) end || {F, As} <- [{get, [a, b]}, {is_exported, [1]}]]
    end),
    check(other_shape, fun() ->
        Other = records:create(?MODULE, point, [{z, 3}, {y, 2}, {x, 1}], #{is_exported => false}),
        [{R#point.x, R#point{x = 7}} || R <- id([#point{}, Other, #point{x = 5}])]
    end).

terms() ->
    Made = [records:create(M, N, Fields, #{is_exported => E})
            || M <- [n, m], N <- [b, a], E <- [true, false],
               Fields <- [[{z, 1}], [], [{a, 2}, {b, 1}], [{b, 1}, {a, 2}], [{a, 1}, {b, 2.0}]]],
    check(order, fun() -> [{R, records:is_exported(R)} || R <- lists:sublist(lists:sort(Made), 22)] end),
    check(encoding, fun() -> [{term_to_binary(R), erlang:external_size(R)} || R <- samples()] end),
    check(round_trip, fun() -> binary_to_term(term_to_binary(Made)) =:= Made end),
    check(bad_encodings, fun() ->
        [attempt(fun() -> binary_to_term(<<131, 67, Count:32, Flags, 119, 1, $m, Rest/binary>>) end)
         || {Count, Flags, Rest} <- [{0, 2, <<119, 1, $n>>}, {0, 0, <<97, 1>>}, {1, 0, <<119, 1, $n, 97, 1, 106>>},
                                     {2, 0, <<119, 1, $n, 119, 1, $a, 119, 1, $a, 106, 106>>}, {1 bsl 31, 0, <<119, 1, $n>>}]]
    end),
    check(hashes, fun() -> [{erlang:phash2(R), erlang:phash2([1, R, a])} || R <- [#empty{}, record_shapes:secret({1, "x"})]] end),
    check(sizes, fun() -> [erts_debug:flat_size(R) || R <- lists:sublist(Made, 5)] end),
    check(large_map, fun() ->
        Map = #{R => 1 || R <- Made},
        {map_size(Map), lists:all(fun(R) -> is_map_key(R, Map) end, binary_to_term(term_to_binary(Made)))}
    end),
    check(deep, fun() ->
        [A, B] = [lists:foldl(fun(_, R) -> #point{x = R} end, 0, lists:seq(1, 100000)) || _ <- id([1, 2])],
        {A =:= B, A < B, erlang:phash2(A) =:= erlang:phash2(B), binary_to_term(term_to_binary(A)) == B}
    end),
    check(tables, fun() ->
        [begin
             Table = ets:new(t, [Type]),
             ets:insert(Table, [{#point{x = 1}, one}, {#point{x = 1.0}, float}, {#point{x = '$1'}, variable}]),
             {ets:lookup(Table, #point{x = 1}), ets:match(Table, {#point{x = '$1'}, '$2'}),
              ets:select_count(Table, [{{'$1', '_'}, [{is_record, '$1', ?MODULE, point}], [true]}])}
         end || Type <- [set, ordered_set]]
    end),
    check(match_specifications, fun() ->
        [ets:test_ms({#empty{}}, [{{'$1'}, [], [Body]}])
         || Body <- [{is_record, '$1'}, {is_record, '$1', empty}, #point{x = '$1'}, {is_integer, 1, 0, 2}]]
    end),
    check(evaluator, fun() ->
        {ok, Tokens, _} = erl_scan:string("R = #record_shapes:point{x = 3}, {R#record_shapes:point.x, R#_{y = 1}}."),
        {ok, Expressions} = erl_parse:parse_exprs(Tokens),
        element(2, erl_eval:exprs(Expressions, []))
    end),
    check(outlives_its_module, fun() ->
        Circle = #circle{radius = id(1)},
        code:delete(record_shapes),
        code:purge(record_shapes),
        {Circle#circle{radius = 2}, call(get_definition, [record_shapes, circle]), attempt(fun() -> #circle{radius = id(3)} end)}
    end).

samples() ->
    id([#point{x = 4}, #private{name = n}, #circle{radius = 2}, record_shapes:secret(5), record_shapes:namesake(), {point, 1, 2}]).

call(Function, Arguments) -> attempt(fun() -> apply(records, Function, Arguments) end).

note(Label, Value) -> self() ! {note, Label}, id(Value).
notes() -> receive {note, Label} -> [Label | notes()] after 0 -> [] end.

each(Label, F) -> check(Label, fun() -> [attempt(fun() -> F(R) end) || R <- samples()] end).
check(Label, F) -> io:format("~s: ~0p~n", [Label, attempt(F)]).
attempt(F) -> try F() catch Class:Reason -> {Class, Reason} end.

%% Keeps the compiler from computing a result in advance.
id(X) -> X.
