%% A server that remembers who sent each upload. It keeps 80 bytes of each, or so it seems.
-module(leak).
-behaviour(gen_server).
-export([run/1]).
-export([init/1, handle_call/3, handle_cast/2]).

-record(state, {senders = []}).

run(Uploads) ->
    gen_server:start({local, uploads}, ?MODULE, [], []),
    lists:foreach(fun(N) -> upload(N), timer:sleep(50) end, lists:seq(1, Uploads)).

upload(N) ->
    Sender = iolist_to_binary(string:pad(["user", integer_to_list(N), "@example.org"], 80)),
    Body = binary:copy(<<N>>, 200000),
    gen_server:call(uploads, {upload, iolist_to_binary([Sender, Body])}).

init([]) ->
    {ok, #state{}}.

handle_call({upload, <<Sender:80/binary, Body/binary>>}, _From, #state{senders = Senders}) ->
    {reply, byte_size(Body), #state{senders = [Sender | Senders]}}.

handle_cast(_Request, State) ->
    {noreply, State}.
