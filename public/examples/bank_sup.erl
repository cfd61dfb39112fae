-module(bank_sup).
-behaviour(supervisor).
-export([start_link/0, init/1]).

start_link() ->
    supervisor:start_link({local, bank_sup}, bank_sup, []).

init([]) ->
    Bank = #{id => bank, start => {bank, start_link, []}},
    {ok, {#{strategy => one_for_one}, [Bank]}}.
