%% Other people's code: OTP's, Elixir's, and some libraries that Debian packs. One that is not installed is left out.
-module(libraries).
-export([all/0]).

all() ->
    Numbers = [N * 7919 rem 1000003 || N <- lists:seq(1, 50000)],
    Text = binary:copy(<<"The quick brown fox, 42 times; jumps över the lazy dog.\n"/utf8>>, 2000),
    Document = [#{<<"id">> => N, <<"name">> => <<"user ", (integer_to_binary(N))/binary>>, <<"score">> => N / 8,
                  <<"tags">> => [<<"a">>, <<"b\n">>, true, null]} || N <- lists:seq(1, 5000)],
    [{Name, fun() -> erlang:phash2(Work()) end} || {Name, Module, Work} <- [
        {json, json, fun() -> repeat(4, fun() -> json:decode(iolist_to_binary(json:encode(Document))) end) end},
        {sets, sets, fun() -> [set_algebra(sets, sets:new([{version, V}]), Numbers) || V <- [1, 2]] end},
        {gb_sets, gb_sets, fun() -> set_algebra(gb_sets, gb_sets:new(), Numbers) end},
        {queue, queue, fun() -> repeat(20, fun() -> rotate(queue:from_list(Numbers), 100000) end) end},
        {array, array, fun() -> repeat(4, fun() -> array(Numbers) end) end},
        {digraph, digraph, fun() -> components(lists:sublist(Numbers, 10000)) end},
        {string, string, fun() -> [string:pad(string:trim(string:titlecase(L)), 70) || L <- string:split(Text, "\n", all)]
                                      ++ [string:replace(Text, "fox", "cat", all), string:length(Text)] end},
        {unicode, unicode, fun() -> repeat(4, fun() -> unicode:characters_to_nfd_binary(Text) end) end},
        {io_lib, io_lib, fun() -> [io_lib:format("~8.2f ~-10s ~.16B ~w~n", [N / 3, "ab", N, {N}]) || N <- lists:seq(1, 10000)] end},
        {base64, base64, fun() -> repeat(40, fun() -> base64:decode(base64:encode(Text)) end) end},
        {rand, rand, fun() -> rand:seed(exsss, 1), lists:sum([rand:uniform(1000) || _ <- lists:seq(1, 200000)]) end},
        {calendar, calendar, fun() -> [calendar:rfc3339_to_system_time(calendar:system_time_to_rfc3339(N * 1000, [{offset, "Z"}]))
                                       || N <- lists:sublist(Numbers, 10000)] end},
        {uri_string, uri_string, fun() -> [uri_string:normalize(<<"HTTP://Example.org:80/a/../b%7e?q=", (integer_to_binary(N))/binary>>)
                                           || N <- lists:seq(1, 5000)] end},
        {re, re, fun() -> repeat(4, fun() -> re:replace(Text, "(\\w+) (\\d+)", "\\2 \\1", [global, {return, binary}]) end) end},
        {erl_eval, erl_eval, fun() -> evaluate("F = fun F(N) when N < 2 -> N; F(N) -> F(N - 1) + F(N - 2) end, F(21).") end},
        {erl_parse, erl_parse, fun() -> repeat(3, fun() -> reprint(gb_trees) end) end},
        {erl_lint, erl_lint, fun() -> element(1, erl_lint:module(forms(string))) end},
        {xmerl, xmerl, fun() -> xml(3000) end},
        {luerl, luerl, fun lua/0},
        {mochijson2, mochijson2, fun() -> length(mochijson2:decode(iolist_to_binary(mochijson2:encode(Document)))) end},
        {poolboy, poolboy, fun() -> pool(10000) end},
        {elixir_enum, 'Elixir.Enum', fun() -> repeat(2, fun() -> enum(Numbers) end) end},
        {elixir_string, 'Elixir.String', fun() -> repeat(4, fun() -> words(Text) end) end},
        {elixir_inspect, 'Elixir.Kernel', fun() -> 'Elixir.Kernel':inspect(lists:sublist(Document, 2000), [{limit, infinity}, {pretty, true}]) end}
    ], code:which(Module) =/= non_existing].

repeat(1, Work) -> Work();
repeat(Count, Work) -> Work(), repeat(Count - 1, Work).

set_algebra(Sets, Empty, Numbers) ->
    All = lists:foldl(fun Sets:add_element/2, Empty, Numbers),
    Even = Sets:filter(fun(N) -> N rem 2 =:= 0 end, All),
    Sets:size(Sets:union(Sets:subtract(All, Even), Sets:intersection(All, Even))).

rotate(Queue, 0) -> queue:peek(Queue);
rotate(Queue, Count) -> {{value, First}, Rest} = queue:out(Queue), rotate(queue:in(First, Rest), Count - 1).

array(Numbers) ->
    Array = lists:foldl(fun(N, A) -> array:set(N rem 20000, N, A) end, array:new({default, 0}), Numbers),
    lists:sum([array:get(N rem 20000, Array) || N <- Numbers]).

components(Numbers) ->
    Graph = digraph:new(),
    [digraph:add_vertex(Graph, N) || N <- lists:seq(0, 4999)],
    [digraph:add_edge(Graph, N rem 5000, N div 7 rem 5000) || N <- Numbers],
    length(digraph_utils:strong_components(Graph)).

evaluate(Source) ->
    {ok, Tokens, _} = erl_scan:string(Source),
    {ok, Expressions} = erl_parse:parse_exprs(Tokens),
    element(2, erl_eval:exprs(Expressions, [])).

forms(Module) ->
    {ok, {_, [{abstract_code, {_, Forms}}]}} = beam_lib:chunks(code:which(Module), [abstract_code]),
    Forms.

reprint(Module) ->
    [erl_parse:parse_form(element(2, erl_scan:string(lists:flatten(erl_pp:form(Form))))) || {function, _, _, _, _} = Form <- forms(Module)].

xml(Count) ->
    Items = [io_lib:format("<item id='~b'><name>a &amp; b</name></item>", [N]) || N <- lists:seq(1, Count)],
    {Root, []} = xmerl_scan:string(lists:flatten(["<items>", Items, "</items>"])),
    {length(xmerl_xpath:string("//item/name", Root)), iolist_size(xmerl:export_simple([Root], xmerl_xml))}.

lua() ->
    element(1, luerl:do(<<"local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end "
                          "local t = {} for i = 1, 5000 do t[i] = tostring(i * 7919 % 1009) end table.sort(t) "
                          "return fib(20), #table.concat(t)">>, luerl:init())).

pool(Count) ->
    {ok, Pool} = poolboy:start_link([{worker_module, workloads}, {size, 4}]),
    Replies = [poolboy:transaction(Pool, fun(Worker) -> gen_server:call(Worker, {add, N}) end) || N <- lists:seq(1, Count)],
    poolboy:stop(Pool),
    length(Replies).

enum(Numbers) ->
    Enum = 'Elixir.Enum',
    Groups = Enum:group_by(Numbers, fun(N) -> N rem 100 end),
    Odd = 'Elixir.Stream':filter('Elixir.Stream':with_index(Numbers), fun({N, _}) -> N rem 2 =:= 1 end),
    {'Elixir.Map':new(Groups, fun({Key, Group}) -> {Key, Enum:sum(Group)} end), Enum:count(Enum:chunk_every(Odd, 3)),
     Enum:take(Enum:sort_by(Enum:uniq(Numbers), fun(N) -> -N end), 5)}.

words(Text) ->
    String = 'Elixir.String',
    Words = [String:capitalize(String:reverse(Word)) || Word <- String:split(String:downcase(Text))],
    {'Elixir.Enum':frequencies(Words), String:length('Elixir.Enum':join(Words, <<" ">>))}.
