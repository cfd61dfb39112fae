-module(meter_sup).
-behaviour(supervisor).
-export([start_link/0, init/1]).

start_link() ->
    supervisor:start_link({local, meter_sup}, meter_sup, []).

init([]) ->
    Meter = #{id => meter, start => {meter, start_link, []}},
    {ok, {#{strategy => one_for_one}, [Meter]}}.
