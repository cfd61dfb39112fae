%% A ticket office, and a standby on another node that takes over when the first one is gone.
-module(seats).
-export([open/0, book/0]).

open() ->
    Main = node(),
    [Other | _] = nodes(),
    Standby = spawn(Other, fun() ->
        register(office, self()),
        monitor_node(Main, true),
        stand_by(Main, 1)
    end),
    register(office, spawn(fun() -> sell(1, [Standby]) end)).

book() ->
    office ! {book, self()},
    receive
        {seat, Seat} -> {seat, Seat}
    end.

sell(Seat, Standbys) ->
    receive
        {book, Customer} ->
            [Standby ! {sold, Seat} || Standby <- Standbys],
            Customer ! {seat, Seat},
            sell(Seat + 1, Standbys)
    end.

stand_by(Main, Next) ->
    receive
        {sold, Seat} ->
            stand_by(Main, Seat + 1);
        {book, _} = Request ->
            {office, Main} ! Request,
            stand_by(Main, Next);
        {nodedown, Main} ->
            sell(Next, [])
    end.
