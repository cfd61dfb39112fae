%% Runs each function of a match specification on a pool of terms, in a guard and in a body, and tries bad forms.
-module(match_spec_sweep).
-export([main/0]).

main() ->
    [outcomes:report({Name, Arity}, [{Operands, both_ways(Name, Operands)} || Operands <- outcomes:combinations(lists:duplicate(Arity, pool(Arity)))])
     || {Arity, Names} <- functions(), Name <- Names],
    [io:format("~0p~n", [tested({1, 2}, Spec, table)]) || Spec <- table_specs()],
    [io:format("~0p~n", [tested([1, 2], Spec, trace)]) || Spec <- trace_specs()].

functions() ->
    [{0, [node, 'and', 'orelse', nonsense]},
     {1, [abs, bit_size, 'bnot', byte_size, ceil, float, floor, hd, is_atom, is_binary, is_bitstring, is_boolean, is_float, is_function,
          is_integer, is_list, is_map, is_number, is_pid, is_port, is_reference, is_tuple, length, map_size, 'not', round, size, tl, trunc,
          tuple_size, '+', '-', 'and', 'or', 'andalso', 'orelse', atom_to_list]},
     {2, ['+', '-', '*', '/', 'div', 'rem', 'band', 'bor', 'bxor', 'bsl', 'bsr', '<', '=<', '>', '>=', '==', '/=', '=:=', '=/=', 'and', 'or',
          'xor', 'andalso', 'orelse', element, map_get, is_map_key, max, min, is_function, binary_part]},
     {3, [binary_part, is_record, 'and', 'or', 'andalso', 'orelse']}].

pool(3) -> [true, false, 1, 2, {true, 1}, <<1, 2, 3>>];
pool(_) -> [true, false, 0, 1, -3, 1.0, 2.5, [], [1, 2], {1, 1}, <<1, 2>>, <<1:3>>, #{1 => true}].

both_ways(Name, Operands) ->
    Call = list_to_tuple([Name | [{const, Operand} || Operand <- Operands]]),
    {{ok, verdict([{'_', [], [Call]}])}, verdict([{'_', [Call], [passed]}])}.

verdict(Spec) ->
    case erlang:match_spec_test({}, Spec, table) of
        {ok, Result, _, _} -> Result;
        {error, _} -> refused
    end.

tested(Term, Spec, Dialect) -> outcomes:of_call(fun() -> erlang:match_spec_test(Term, Spec, Dialect) end).

table_specs() ->
    Bodies = ['$$', '$_', '_', '$3', '$01', ['$1' | '$2'], {{}}, {{'$2', {{'$1'}}}}, #{'$1' => '$2'}, {const, '$1'}, {const, 1, 2}, {}, {1, 2},
              {foo, 1}, {message, 1}, {get_tcw}, {'andalso'}, [{hd, 1}], {is_atom, {hd, 1}}, {'orelse', {hd, 1}, true}],
    [[{{'$2', '$1'}, [], [Body]}] || Body <- Bodies] ++
        [[], bad, [bad], [{'_', [], []}], [{'_', bad, [1]}], [{'_', [true | bad], [1]}], [{#{'$1' => 1}, [], [1]}], [{#{'_' => 1}, [], [1]}],
         [{{'$1', '$1'}, [], [same]}, {'_', [1], [one]}, {'_', [{hd, 1}], [failed]}, {'_', [true, true], [first, last]}]].

trace_specs() ->
    [[{'_', [], []}], [{['$1'], [], []}], [{{'$1', '$2'}, [], [{message, '$$'}]}], [{['_', '$1'], [], [{message, '$_'}, {return_trace}]}],
     [{'_', [], [{exception_trace}]}], [{'_', [], [{message, {caller}}]}], [{'_', [{message, 1}], []}], [{bad, [], []}], [{['_' | '_'], [], []}]].
