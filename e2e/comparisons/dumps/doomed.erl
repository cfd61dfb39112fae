%% Halts with a crash dump that has one of everything, and prints what crashdump_viewer finds in one.
-module(doomed).
-export([main/0, view/1, hold/1, init/1, handle_call/3]).

main() ->
    Large = binary:copy(<<"ab">>, 50),
    <<_:4/binary, Part:70/binary, _/binary>> = Large,
    Three = binary_to_term(term_to_binary(3)),
    persistent_term:put(?MODULE, {kept, [Three]}),
    ets:insert(ets:new(ledger, [named_table, ordered_set]), [{1, a}, {2, b}]),
    Holder = spawn_link(fun() -> put(key, {value, Three}), {hold({Three, Three})} end),
    register(holder, Holder),
    [Holder ! Message || Message <- [
        plain, 'å ω', -12, 1 bsl 70, -(1 bsl 70), 1.5, [1 | 2], "ab", {}, {a, {b}}, <<>>, <<1, 2>>, Large, Part,
        #{}, #{a => Three}, maps:from_list([{N, N} || N <- lists:seq(1, 40)]), fun lists:sort/1,
        persistent_term:get(?MODULE), lists:seq(1, 1000 * Three)]],
    erlang:send_after(100000, holder, {hello, "there"}),
    [gen_server:start({local, Name}, ?MODULE, [], []) || Name <- [left, right]],
    spawn(fun() -> gen_server:call(left, {pass, [right, left]}, infinity) end),
    timer:sleep(200),
    erlang:halt("the end").

hold(Term) ->
    receive never -> Term end.

init([]) -> {ok, none}.

handle_call({pass, [Next | Rest]}, _From, State) ->
    {reply, gen_server:call(Next, {pass, Rest}, infinity), State}.

view([File]) ->
    crashdump_viewer:start_link(),
    ok = crashdump_viewer:read_file(File),
    [{ok, _, []} = crashdump_viewer:Page()
     || Page <- [ports, funs, atoms, dist_info, loaded_modules, memory, allocated_areas, allocator_info, index_tables,
                 schedulers]],
    {ok, General, []} = crashdump_viewer:general_info(),
    {ok, Processes, []} = crashdump_viewer:processes(),
    Details = [begin {ok, Detail, []} = crashdump_viewer:proc_details(pid_to_list(element(2, Process))), Detail end
               || Process <- Processes],
    Holder = lists:keyfind("holder", 3, Details),
    {ok, Tables, []} = crashdump_viewer:ets_tables(all),
    {ok, Timers, []} = crashdump_viewer:timers(all),
    {ok, Persistent, []} = crashdump_viewer:persistent_terms(),
    Fields = tuple_to_list(Holder),
    [Messages] = [Field || [{plain, []} | _] = Field <- Fields],
    [io:format("~w~n", [Found]) || Found <- [
        list_to_atom(element(3, General)),
        [expand(Message) || {Message, _Token} <- Messages],
        lists:member([{key, {value, 3}}], Fields),
        [Value || [{y0, _} | _] = Stack <- Fields, {_, Value} <- Stack, is_tuple(Value)],
        lists:sublist(tuple_to_list(lists:keyfind("ledger", 5, Tables)), 6, 4),
        [list_to_atom(Message) || {timer, _, "holder", Message, _} <- Timers],
        lists:keyfind(?MODULE, 1, Persistent)]],
    halt().

expand(['#CDVBin', Offset, Size, Position]) -> crashdump_viewer:expand_binary({Offset, Size, Position});
expand(Map) when is_map(Map) -> lists:sort(maps:to_list(Map));
expand(Term) -> Term.
