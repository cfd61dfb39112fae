%% Two transfers at once. Each locks both of its accounts.
-module(deadlock).
-export([run/0, transfer/2, lock/1]).

run() ->
    [Ada, Bob] = [spawn(?MODULE, lock, [Name]) || Name <- [ada, bob]],
    Transfers = [spawn_monitor(?MODULE, transfer, [Ada, Bob]),
                 spawn_monitor(?MODULE, transfer, [Bob, Ada])],
    [receive {'DOWN', Monitor, _, _, _} -> done end
     || {_, Monitor} <- Transfers].

transfer(From, To) ->
    acquire(From),
    timer:sleep(10), % to check the balance
    acquire(To),
    release(To),
    release(From).

acquire(Account) ->
    Account ! {acquire, self()},
    receive {granted, Account} -> ok end.

release(Account) ->
    Account ! {release, self()}.

lock(Name) ->
    receive {acquire, Holder} -> Holder ! {granted, self()} end,
    receive {release, Holder} -> lock(Name) end.
