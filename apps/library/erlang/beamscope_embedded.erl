%% The Erlang side of the library that starts a node inside a JavaScript program.
-module(beamscope_embedded).
-export([call/3, mailbox/0, returned/1, raised/3, booted/0]).

call(Module, Function, Arguments) ->
    group_leader(whereis(user), self()),
    try apply(Module, Function, Arguments) of
        Value -> returned(Value)
    catch
        Class:Reason:Stacktrace -> raised(Class, Reason, [Frame || Frame <- Stacktrace, not is_ours(Frame)])
    end.

is_ours(Frame) -> element(1, Frame) =:= ?MODULE.

%% The library takes the messages out of its queue.
mailbox() ->
    receive after infinity -> ok end.

%% The library replaces these three.
booted() -> erlang:nif_error(not_embedded).
returned(_Value) -> erlang:nif_error(not_embedded).
raised(_Class, _Reason, _Stacktrace) -> erlang:nif_error(not_embedded).
