%% Corners of the language where a translator or a debugger could differ from compiled code.
-module(lang_corners).
-export([main/0, id/1, boom/1]).
-compile([nowarn_shadow_vars, nowarn_export_vars, nowarn_deprecated_catch]).
-import(lists, [reverse/1]).

-record(inner, {a = id(1), b}).
-record(outer, {inner = #inner{}, f = fun(X) -> X + 1 end}).

main() ->
    logger:set_primary_config(level, none),
    [io:format("~s: ~0p~n", [Name, try F() catch C:R -> {caught, C, R} end]) || {Name, F} <- scopes() ++ data() ++ traces() ++ signals()],
    ok.

scopes() ->
    [{bound_in_every_branch, fun() -> case id(2) of 1 -> X = a; _ -> X = b end, X end},
     {same_name_in_siblings, fun() -> {X = id(1), X = id(2)} end},
     {fun_in_other_branch, fun() -> case id(2) of 1 -> Y = 1, Y; _ -> (fun() -> Y = 5, Y end)() end end},
     {head_shadows_but_size_does_not, fun() -> N = id(8), (fun(N, <<V:N>>) -> {N, V} end)(3, <<7>>) end},
     {size_from_same_binary, fun() -> N = id(1), {N, (fun(<<N:8, V:N>>) -> V end)(<<16, 1, 0>>)} end},
     {generator_shadows, fun() -> X = id([[1, 2], [3]]), {[X || X <- X, X <- X], X} end},
     {bound_anew_each_round, fun() -> [begin Y = X * 2, Y end || X <- id([1, 2, 3])] end},
     {filter_binds, fun() -> [Y || X <- id([1, 2, 3]), (Y = X + 1) > 2] end},
     {failed_clause_unbinds, fun() -> case id({1, 2}) of {A, 3} -> A; {_, A} -> A end end},
     {failed_guard_unbinds, fun() -> self() ! {1, 2}, receive {A, _} when A > 1 -> A; {_, A} -> A end end},
     {handler_after_loop, fun() -> [try [1 / X || X <- L] catch _:_ -> zero end || L <- id([[1, 0], [2]])] end},
     {named_fun_shadowed, fun() -> (fun F(0) -> done; F(F) -> F end)(id(4)) end},
     {guard_error_is_false, fun() -> X = id(a), if X + 1 > 0; hd(X) -> yes; not X orelse true -> odd; true -> no end end},
     {orelse_in_tail_position, fun() -> all_positive(lists:seq(1, 300000)) end},
     {imported, fun() -> reverse(id([1, 2])) end}].

all_positive([]) -> true;
all_positive([X | Rest]) -> X > 0 andalso all_positive(Rest).

data() ->
    [{record_defaults, fun() -> #outer{inner = I, f = F} = #outer{}, {I, F(1), #inner{_ = x}} end},
     {record_errors, fun() -> [catch_reason(F) || F <- [fun() -> (id(x))#inner.a end, fun() -> (id({inner, 1}))#inner{a = 2} end]] end},
     {record_in_guard, fun() -> [if R#inner.a =:= 1 -> one; is_record(R, inner) -> other; true -> none end || R <- id([#inner{}, #inner{a = 2}, {outer, 1, 2}])] end},
     {evaluation_order, fun() -> put(log, []), _ = id({note(1), [note(2) | note(3)], #{note(4) => note(5)}, <<(note(6)):(note(7))>>}), get(log) end},
     {string_prefix, fun() -> "ab" ++ Rest = id("abc"), [$a, $b] ++ _ = id("ab"), Rest end},
     {arithmetic_in_pattern, fun() -> case id({-3, 1 bsl 70, -0.5}) of {-(1 + 2), 1 bsl 70, -0.5} -> matched end end},
     {float_segment_of_integer, fun() -> case id(<<2.0/float>>) of <<2/float>> -> matched end end},
     {bit_generator_skips, fun() -> [X || <<1:4, X:4>> <= id(<<16#12, 16#34, 16#15, 1:3>>)] end},
     {bit_generator_with_sizes, fun() -> [B || <<N, B:N/binary>> <= id(<<1, "a", 2, "bc", 9>>)] end},
     {bit_comprehension_of_junk, fun() -> << (id(X)) || X <- [<<1>>, two] >> end},
     {repeated_map_key, fun() -> K = id(a), lists:sort(maps:to_list(#{a => 1, K => 2, b => 3, b => 4})) end},
     {map_key_expression, fun() -> K = id(1), #{K + 1 := V, {K} := W} = id(#{2 => x, {1} => y}), {V, W} end},
     {edges_of_small_integers, fun() -> [{X * -1, X div -1, X rem 7, X bsr 1, X band 16#FFFFFFFF, X bsl 1, bnot X} || X <- id([0, -7, 1 bsl 31, -(1 bsl 31), (1 bsl 53) - 1, -(1 bsl 53) + 1])] end},
     {equal_funs, fun() -> Make = fun(X, _) -> fun() -> X end end, {Make(id(1), a) =:= Make(id(1), b), Make(id(1), a) =:= Make(id(2), a), fun id/1 =:= id(fun id/1)} end}].

note(X) -> put(log, get(log) ++ [X]), X.

catch_reason(F) -> try F() catch error:R -> R end.

traces() ->
    [{bad_fun_in_tail_position, fun() -> trace(fun() -> call(id(1)) end) end},
     {bad_arity, fun() -> trace(fun() -> call(fun main/0) end) end},
     {bif_in_tail_position, fun() -> trace(fun() -> name(id(1)) end) end},
     {bad_apply, fun() -> trace(fun() -> remote(id(1)) end) end},
     {recursion_counts_once, fun() -> trace(fun() -> deep(5) end) end},
     {through_after, fun() -> hd(trace(fun() -> try boom(x) after id(ok) end end)) end},
     {fun_clause, fun() -> hd(trace(fun() -> (id(fun(a) -> ok end))(b) end)) end},
     {bad_timeout, fun() -> trace(fun() -> wait(id(soon)) end) end},
     {bad_segment, fun() -> try <<1, (id(<<1:3>>))/binary, (id(2))/utf8>> catch error:_:S -> lists:keyfind(error_info, 1, element(4, hd(S))) end end}].

call(F) -> F(1).
name(X) -> atom_to_list(X).
remote(M) -> M:f(1).
wait(T) -> receive never -> ok after T -> ok end.
deep(0) -> ?MODULE:boom(0);
deep(N) -> [deep(N - 1)].
boom(X) -> X =:= never orelse error(boom).

trace(F) ->
    try F()
    catch error:_:Stack ->
            [{Name, if is_list(A) -> {arguments, length(A)}; true -> A end, proplists:get_value(line, Where)}
             || {_, Name, A, Where} <- lists:takewhile(fun({_, Name, _, _}) -> Name =/= trace end, Stack)]
    end.

signals() ->
    [{dying_in_a_chain, fun() ->
          {P, M} = spawn_monitor(fun() -> spawn_link(fun() -> exit(kill) end), receive never -> ok end end),
          receive {'DOWN', M, _, P, Why} -> Why end end},
     {unlink_after_exit, fun() ->
          process_flag(trap_exit, true), P = spawn_link(fun() -> receive never -> ok end end),
          exit(P, kill), unlink(P), receive {'EXIT', P, _} -> ok after 0 -> ok end,
          timer:sleep(5), receive {'EXIT', P, _} -> late after 0 -> none end end},
     {late_reply_is_dropped, fun() ->
          P = spawn(fun() -> receive A -> A ! late end end), A = monitor(process, P, [{alias, demonitor}]),
          demonitor(A, [flush]), P ! A, receive late -> late after 20 -> dropped end end},
     {receive_in_the_shell, fun() ->
          {ok, Tokens, _} = erl_scan:string("self() ! 1, self() ! 2, receive X when X > 1 -> X after 0 -> none end."),
          {ok, Expressions} = erl_parse:parse_exprs(Tokens), {value, V, _} = erl_eval:exprs(Expressions, []), receive 1 -> V end end},
     {timer_to_a_name, fun() -> T = erlang:send_after(1, later, hi), register(later, self()), receive hi -> erlang:read_timer(T) end end}].

id(X) -> X.
