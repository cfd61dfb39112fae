%% The page's side of Erlang's I/O protocol. One server is `user'; one more is the group leader of each shell.
-module(beamscope_io).
-export([start/0, booted/0, shell/3, notify/2]).

-record(read, {from, reply_as, prompt, encoding, collector, argument, collected = start}).
-record(server, {id,              % 0 for `user'
                 shell,
                 language = erlang, % or elixir, or {remote, Node}
                 records = [],    % the definitions in the opened modules
                 record_table,    % the shell's own, known from its first read on
                 reads = [],      % the first one is being served
                 typed = [],      % input that no read has taken yet
                 rest = "",       % what the last read left of its input
                 options = #{binary => false, echo => true, encoding => unicode}}).

-define(COLUMNS, 100).

%% Called by user_sup, for the flag `-user beamscope_io'.
start() ->
    register(user_drv, spawn(fun track_current_shell/0)),
    User = spawn(fun() -> serve(#server{id = 0}) end),
    register(user, User),
    User.

%% shell:whereis/0 looks in the dictionaries of user_drv and of the group that it names.
track_current_shell() ->
    receive
        {current_group, Group} -> put(current_group, Group);
        {'$gen_call', From, {start_shell, _}} -> gen:reply(From, {error, already_started});
        {'$gen_call', From, _} -> gen:reply(From, {error, enotsup});
        _Other -> ok
    end,
    track_current_shell().

booted() ->
    notify(0, booted).

shell(Id, Language, Records) ->
    process_flag(trap_exit, true),
    group_leader(self(), self()),
    serve(start_shell(#server{id = Id, language = Language, records = Records})).

%% Tells the session. The runtime replaces this function.
notify(_Id, _Event) ->
    erlang:nif_error(not_in_a_session).

start_shell(#server{language = Language} = Server) ->
    Shell = case Language of
                erlang -> shell:start(true);
                elixir -> spawn(fun iex/0);
                {remote, Node} -> start_remote_shell(Node)
            end,
    link(Shell),
    put(shell, Shell),
    Server#server{shell = Shell, record_table = undefined, reads = [], rest = ""}.

%% The shell there has this process as its group leader. If it cannot start, what stands in for it says why.
start_remote_shell(Node) ->
    case rpc:call(Node, shell, start, [true]) of
        Shell when is_pid(Shell) -> Shell;
        {badrpc, Reason} -> spawn(fun() -> wait_for(Node, Reason) end)
    end.

wait_for(Node, Reason) ->
    io:format("No shell can start on ~ts (~0tP). Press Enter to try again.~n", [Node, Reason, 20]),
    io:get_line("").

iex() ->
    {ok, _} = application:ensure_all_started(iex),
    {ok, _} = application:ensure_all_started(logger),
    ok = io:setopts([binary]),
    'Elixir.IEx.Server':run([]).

serve(#server{id = Id, shell = Shell} = Server) ->
    receive
        {io_request, From, ReplyAs, Request} when is_pid(From) ->
            serve(request(Request, From, ReplyAs, Server));
        {input, Text} ->
            serve(read(Server#server{typed = Server#server.typed ++ [Text]}));
        interrupt ->
            serve(interrupt(Server#server{typed = [], rest = ""}));
        {records, Records} ->
            serve(define_records(Server#server{records = Records}));
        {'EXIT', Shell, _Reason} when is_tuple(Server#server.language) ->
            serve(start_shell(Server));
        {'EXIT', Shell, _Reason} ->
            notify(Id, {output, notice, <<"The shell has exited. This is a new one.\n">>}),
            serve(start_shell(Server));
        _Other ->
            serve(Server)
    end.

%% OTP 25's shell cannot be asked for its table, so we look for it.
find_record_table(#server{language = erlang, record_table = undefined, shell = Shell} = Server) ->
    case [Table || Table <- ets:all(), ets:info(Table, owner) =:= Shell, ets:info(Table, name) =:= shell_records] of
        [Found] -> define_records(Server#server{record_table = Found});
        [] -> Server
    end;
find_record_table(#server{language = {remote, _}} = Server) ->
    Server#server{record_table = remote};
find_record_table(Server) ->
    Server.

define_records(#server{record_table = remote} = Server) ->
    Server;
define_records(#server{record_table = Table, records = Records} = Server) ->
    %% The table is gone if the shell has just exited, and undefined if it has just started.
    try [ets:insert(Table, {Name, Form}) || {attribute, _, record, {Name, _}} = Form <- Records]
    catch error:badarg -> ok
    end,
    Server.

interrupt(#server{reads = Reads} = Server) ->
    case [Read || Read <- Reads, is_command(Read, Server)] of
        [Command] ->
            read(Server#server{reads = [Command#read{collected = start}]});
        [] ->
            [exit(Evaluator, kill) || Evaluator <- evaluator(Server)],
            [reply(From, ReplyAs, {error, interrupted}) || #read{from = From, reply_as = ReplyAs} <- Reads],
            Server#server{reads = []}
    end.

evaluator(#server{shell = Shell}) ->
    case info(Shell, dictionary) of
        {dictionary, Dictionary} -> [Pid || {evaluator, Pid} <- Dictionary];
        _ -> []
    end.

info(Pid, Item) when node(Pid) =:= node() -> process_info(Pid, Item);
info(Pid, Item) -> rpc:call(node(Pid), erlang, process_info, [Pid, Item]).

%% The shell reads each command through a child, while a program runs in the evaluator or below it.
is_command(#read{from = Shell}, #server{language = elixir, shell = Shell}) ->
    true;
is_command(#read{from = From, collector = Collector}, #server{shell = Shell, language = Language} = Server) ->
    (Collector =:= get_until orelse Language =:= elixir) andalso node(From) =:= node(Shell)
        andalso info(From, parent) =:= {parent, Shell} andalso evaluator(Server) =/= [From].

request(Request, From, ReplyAs, #server{reads = Reads} = Server) ->
    case as_read(Request) of
        #read{} when Server#server.id =:= 0 ->
            reply(From, ReplyAs, eof),
            Server;
        #read{} = Read ->
            read(find_record_table(Server#server{reads = Reads ++ [Read#read{from = From, reply_as = ReplyAs}]}));
        none ->
            {Reply, Next} = try perform(Request, From, Server) catch _:_ -> {{error, failure(Request)}, Server} end,
            reply(From, ReplyAs, Reply),
            Next
    end.

reply(From, ReplyAs, Reply) ->
    From ! {io_reply, ReplyAs, Reply}.

as_read({get_until, Encoding, Prompt, Module, Function, Arguments}) ->
    #read{prompt = Prompt, encoding = Encoding, collector = get_until, argument = {Module, Function, Arguments}};
as_read({get_line, Encoding, Prompt}) ->
    #read{prompt = Prompt, encoding = Encoding, collector = collect_line, argument = []};
as_read({get_chars, Encoding, Prompt, Count}) ->
    #read{prompt = Prompt, encoding = Encoding, collector = collect_chars, argument = Count};
as_read(_) ->
    none.

failure({put_chars, _Encoding, _Module, Function, _Arguments}) -> Function;
failure({put_chars, _Encoding, _Characters}) -> put_chars;
failure(_) -> request.

perform({put_chars, Encoding, Module, Function, Arguments}, From, Server) ->
    perform({put_chars, Encoding, apply(Module, Function, Arguments)}, From, Server);
perform({put_chars, Encoding, Characters}, From, #server{id = Id} = Server) ->
    <<Text/binary>> = unicode:characters_to_binary(Characters, Encoding),
    notify(Id, {output, output_kind(From, Server), Text, From}),
    {ok, Server};
perform({requests, Requests}, From, Server) ->
    lists:foldl(fun(_, {{error, _}, _} = Failed) -> Failed;
                   (Request, {_, Next}) -> perform(Request, From, Next)
                end, {ok, Server}, Requests);
perform(getopts, _From, #server{options = Options} = Server) ->
    {maps:to_list(Options), Server};
perform({setopts, Given}, _From, #server{options = Options} = Server) ->
    Changes = maps:from_list([option(Option) || Option <- Given]),
    case maps:keys(Changes) -- [expand_fun | maps:keys(Options)] of
        [] -> {ok, Server#server{options = maps:merge(Options, Changes)}};
        _ -> {{error, enotsup}, Server}
    end;
perform({get_geometry, columns}, _From, Server) ->
    {?COLUMNS, Server};
perform({get_geometry, _}, _From, Server) ->
    {{error, enotsup}, Server};
perform(_, _From, Server) ->
    {{error, request}, Server}.

option(binary) -> {binary, true};
option(list) -> {binary, false};
option(Encoding) when Encoding =:= unicode; Encoding =:= latin1 -> {encoding, Encoding};
option({encoding, utf8}) -> {encoding, unicode};
option({_, _} = Option) -> Option;
option(Flag) -> {Flag, true}.

%% The shell itself prints its banner, and after that only what went wrong.
output_kind(Shell, #server{shell = Shell, record_table = undefined}) -> notice;
output_kind(Shell, #server{shell = Shell}) -> error;
output_kind(_, _) -> text.

read(#server{reads = []} = Server) ->
    Server;
read(#server{id = Id, reads = [Read | _], rest = "", typed = []} = Server) ->
    notify(Id, {reading, read_kind(Read, Server), prompt(Read)}),
    Server;
read(#server{id = Id, reads = [Read | _], rest = "", typed = [Text | Typed]} = Server) ->
    notify(Id, {took, prompt(Read)}),
    %% A peer has no user_drv.
    {user_drv, node()} ! {current_group, self()},
    read(Server#server{rest = Text, typed = Typed});
read(#server{id = Id, reads = [Read | Reads], rest = Text, options = #{binary := Binary}} = Server) ->
    #read{from = From, reply_as = ReplyAs, encoding = Encoding, collector = Collector} = Read,
    Data = case Binary of
               true -> unicode:characters_to_binary(Text, unicode, Encoding);
               false -> Text
           end,
    try io_lib:Collector(Read#read.collected, Data, Encoding, Read#read.argument) of
        {stop, Result, Rest} ->
            [notify(Id, {evaluating, Evaluator}) || is_command(Read, Server), Evaluator <- evaluator(Server)],
            reply(From, ReplyAs, Result),
            read(Server#server{reads = Reads, rest = leftover(Rest, Encoding)});
        Collected ->
            read(Server#server{reads = [Read#read{collected = Collected} | Reads], rest = ""})
    catch _:_ ->
            reply(From, ReplyAs, {error, Collector}),
            read(Server#server{reads = Reads, rest = ""})
    end.

leftover(eof, _Encoding) -> "";
leftover(Rest, Encoding) when is_binary(Rest) -> unicode:characters_to_list(Rest, Encoding);
leftover(Rest, _Encoding) -> Rest.

read_kind(Read, Server) ->
    case {is_command(Read, Server), Read} of
        {true, _} -> command;
        {false, #read{argument = {erl_scan, _, _}}} -> expression;
        {false, _} -> line
    end.

prompt(#read{prompt = Prompt}) ->
    unicode:characters_to_binary(io_lib:format_prompt(Prompt, unicode)).
