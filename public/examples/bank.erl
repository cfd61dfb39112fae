%% A gen_server that keeps accounts. bank_sup starts it.
-module(bank).
-behaviour(gen_server).
-export([start_link/0, deposit/2, balance/1]).
-export([init/1, handle_call/3, handle_cast/2]).

-record(state, {accounts = #{}, deposits = 0}).

start_link() ->
    gen_server:start_link({local, bank}, bank, [], []).

deposit(Owner, Amount) ->
    gen_server:call(bank, {deposit, Owner, Amount}).

balance(Owner) ->
    gen_server:call(bank, {balance, Owner}).

init([]) ->
    {ok, #state{accounts = #{ada => 100}}}.

handle_call({deposit, Owner, Amount}, _From, State) ->
    #state{accounts = Accounts, deposits = Count} = State,
    Balance = maps:get(Owner, Accounts, 0) + Amount,
    Next = State#state{accounts = Accounts#{Owner => Balance},
                       deposits = Count + 1},
    {reply, {ok, Balance}, Next};
handle_call({balance, Owner}, _From, State) ->
    {reply, maps:find(Owner, State#state.accounts), State}.

handle_cast(_Message, State) ->
    {noreply, State}.
