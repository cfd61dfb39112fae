%% A worker that collects temperatures. meter_sup restarts it.
-module(meter).
-behaviour(gen_server).
-export([start_link/0, replay/0, readings/0]).
-export([init/1, handle_call/3, handle_cast/2, terminate/2]).

start_link() ->
    gen_server:start_link({local, meter}, meter, [], []).

replay() ->
    Lines = ["21.5 C", "70.1 F", "19 C", "20.5 C"],
    [gen_server:cast(meter, {line, Line}) || Line <- Lines].

readings() ->
    gen_server:call(meter, readings).

init([]) ->
    {ok, []}.

handle_call(readings, _From, Readings) ->
    {reply, Readings, Readings}.

handle_cast({line, Line}, Readings) ->
    [Number, Unit] = string:lexemes(Line, " "),
    Degrees = list_to_float(Number),
    {noreply, [celsius(Degrees, Unit) | Readings]}.

terminate(_Reason, Readings) ->
    io:format("~b readings are lost~n", [length(Readings)]).

celsius(Degrees, "C") -> Degrees;
celsius(Degrees, "F") -> (Degrees - 32) / 1.8.
