%% What the page does with a real node.
-module(beamscope_bridge).
-export([connect/3, fetch/3, fetched/2]).

-define(PATIENCE, 30000).

connect(Node, OwnName, NameDomain) ->
    is_alive() orelse net_kernel:start([list_to_atom(OwnName), NameDomain]),
    %% A connection that seems to be there is one from a replay.
    disconnect_node(Node),
    net_kernel:connect_node(Node).

%% The source comes too, if it is still where it was compiled.
fetch(Request, Node, Module) ->
    Call = fun(M, F, A) -> rpc:call(Node, M, F, A, ?PATIENCE) end,
    ?MODULE:fetched(Request, case Call(code, get_object_code, [Module]) of
        {Module, Beam, _} when is_binary(Beam) ->
            Path = source_of(Call(beam_lib, chunks, [Beam, [compile_info]])),
            case is_list(Path) andalso Call(file, read_file, [Path]) of
                {ok, Source} when is_binary(Source) -> [{atom_to_list(Module) ++ ".beam", Beam}, {filename:basename(Path), Source}];
                _ -> [{atom_to_list(Module) ++ ".beam", Beam}]
            end;
        {badrpc, timeout} -> "It did not answer in time";
        {badrpc, _} -> "There is no connection to it";
        _ -> "Its code path has no such module"
    end).

%% The node there reads it, since it may be of a later release.
source_of({ok, {_, [{compile_info, Info}]}}) when is_list(Info) -> proplists:get_value(source, Info);
source_of(_) -> undefined.

%% Gives the session the files, or why there are none. The runtime replaces this function.
fetched(_Request, _Outcome) -> erlang:nif_error(not_in_a_session).
