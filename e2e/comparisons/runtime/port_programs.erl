%% Ports that start a program.
-module(port_programs).
-export([main/0]).

main() ->
    process_flag(trap_exit, true),
    check(cmd, fun() -> [os:cmd(C) || C <- ["echo a; echo b >&2; echo c", "printf 'é'", "exit 3"]] end),
    check(status, fun() -> [run(sh(C, [exit_status])) || C <- ["printf x; exit 3", "kill -9 $$"]] end),
    check(eof, fun() -> P = sh("printf x", [eof, binary, exit_status]), {take(P, 3), port_close(P), run(P)} end),
    check(lines, fun() -> run(sh("printf 'abcdefg\\nhi\\r\\nrest'", [{line, 4}, exit_status])) end),
    check(packets, fun() ->
        P = open_port({spawn, "cat"}, [{packet, 4}, binary]),
        Large = binary:copy(<<"0123456789">>, 100000),
        [port_command(P, Data) || Data <- [<<"one">>, Large, Large, ["t", $w, <<"o">>]]],
        [First, {data, Large}, {data, Large}, Last] = take(P, 4),
        {First, Last, erlang:port_info(P, name), is_integer(element(2, erlang:port_info(P, os_pid))), port_close(P), run(P)}
    end),
    check(arguments, fun() ->
        run(open_port({spawn_executable, "/bin/sh"},
                      [{args, ["-c", "printf '%s|' \"$0\" \"$@\"", "a b", <<"$HOME;">>, "'"]}, stderr_to_stdout, {line, 99}]))
    end),
    check(arg0, fun() -> run(open_port({spawn_executable, "/bin/sh"}, [{arg0, "other"}, {args, ["-c", "echo $0"]}])) end),
    check(environment, fun() ->
        os:putenv("KEPT", "1"), os:putenv("GONE", "1"),
        run(sh("echo $KEPT-$GONE-$NEW-$(pwd)", [{env, [{"GONE", false}, {"NEW", "2"}]}, {cd, "/"}]))
    end),
    check(other_descriptors, fun() -> P = sh("head -c 2 <&3 >&4", [nouse_stdio]), port_command(P, "hi"), run(P) end),
    check(refusals, fun() ->
        [try open_port(Name, Options) catch error:Reason -> Reason end
         || {Name, Options} <- [{{spawn_executable, "/no/such"}, []}, {{spawn_executable, "/etc/passwd"}, []},
                                {{spawn, "true"}, [{args, []}]},
                                {{spawn, "true"}, [{env, [x]}]}, {{spawn, [0]}, []}, {{spawn_driver, "none"}, []},
                                {{spawn_executable, "/bin/sh"}, [{args, [1]}]}]]
    end),
    check(input_only, fun() -> P = sh("sleep 1", [in]), {port_command(P, "x"), run(P)} end),
    check(busy, fun() ->
        P = sh("sleep 1", []),
        port_command(P, binary:copy(<<0>>, 4000000)),
        {port_command(P, "x", [nosuspend]), element(2, erlang:port_info(P, queue_size)) > 0, exit(P, kill), run(P)}
    end).

sh(Command, Options) -> open_port({spawn_executable, "/bin/sh"}, [{args, ["-c", Command]} | Options]).

take(Port, Count) -> [receive {Port, Message} -> Message after 20000 -> timeout end || _ <- lists:seq(1, Count)].

run(Port) ->
    receive
        {Port, Message} -> [Message | run(Port)];
        {'EXIT', Port, Reason} -> [{exit, Reason}]
    after 20000 -> [timeout]
    end.

check(Label, Fun) -> io:format("~w: ~0p~n", [Label, try Fun() catch Class:Reason -> {Class, Reason} end]).
