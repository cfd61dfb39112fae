%% How the nodes of a session find each other, for the flag `-epmd_module'. The session keeps the names.
-module(beamscope_epmd).
-export([start_link/0, register_node/2, register_node/3, listen_port_please/2, port_please/2, port_please/3,
         address_please/3, names/1]).
-export([register/2, registered/0, gateway/1]).
-compile({no_auto_import, [register/2, registered/0]}).

-define(VERSION, 6).

start_link() -> ignore.

register_node(Name, Port) -> register_node(Name, Port, inet).

register_node(Name, Port, _Family) ->
    case ?MODULE:register(text(Name), Port) of
        false -> {error, duplicate_name};
        Creation -> {ok, Creation}
    end.

listen_port_please(_Name, _Host) -> {ok, 0}.

port_please(Name, Host) -> port_please(Name, Host, infinity).

port_please(Name, _Host, _Timeout) ->
    case lists:keyfind(text(Name), 1, ?MODULE:registered()) of
        {_, Port} -> {port, Port, ?VERSION};
        false -> noport
    end.

%% The session's nodes are on one machine, whatever host their names give. So is the gateway to each real node.
address_please(Name, Host, inet) ->
    case ?MODULE:gateway(text(Name) ++ "@" ++ Host) of
        false -> {ok, {127, 0, 0, 1}};
        Port -> {ok, {127, 0, 0, 1}, Port, ?VERSION}
    end;
address_please(_Name, _Host, inet6) -> {ok, {0, 0, 0, 0, 0, 0, 0, 1}}.

names(_Host) -> {ok, ?MODULE:registered()}.

text(Name) when is_atom(Name) -> atom_to_list(Name);
text(Name) -> Name.

%% The runtime replaces these.
register(_Name, _Port) -> erlang:nif_error(not_in_a_session).
registered() -> erlang:nif_error(not_in_a_session).
gateway(_Node) -> erlang:nif_error(not_in_a_session).
