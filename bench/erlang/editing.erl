%% What a user waits for after an edit: compilers whose code has hardly run yet.
-module(editing).
-export([erlang/1, elixir/0]).

erlang(Source) -> first_and_third(fun(_) -> {ok, _, _} = compile:file(Source, [binary, debug_info]) end).

elixir() ->
    {ok, _} = application:ensure_all_started(elixir),
    first_and_third(fun(Round) -> 'Elixir.Code':compile_string(<<"defmodule Sample", ($0 + Round), " do
        use GenServer
        defstruct count: 1
        def init(state), do: {:ok, state}
        def names(list), do: for(x <- list, x > 1, into: %{}, do: {x, \"name #{x}\"})
        def handle_call(request, _from, state) do
          with {:add, list} <- request, do: {:reply, Enum.map(list, &(&1 + 1)), state}
        end
    end">>) end).

first_and_third(Compile) ->
    [First, _, Third] = [element(1, timer:tc(Compile, [Round])) || Round <- [1, 2, 3]],
    erlang:display({first, First, 0}),
    erlang:display({third, Third, 0}).
