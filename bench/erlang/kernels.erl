%% The instruction set and the scheduler alone: no library module is called, so any BEAM runs it.
-module(kernels).
-export([all/0]).

all() ->
    [{calls, fun() -> fib(32) end},
     {short_lists, fun() -> hd(repeat_increment(30000, seq(100, []))) end},
     {deep_lists, fun() -> hd(repeat_increment(10, seq(200000, []))) end},
     {trees, fun() -> trees(80, 0) end},
     {floats, fun() -> mandelbrot(250, 250, 0) end},
     {bit_syntax, fun() -> unpack(pack(500000, <<>>), 0) end},
     {closures, fun() -> fold(fun(X, A) -> (A * 31 + X) rem 1000003 end, 3000000, 1) end},
     {exceptions, fun() -> catches(1000000, 0) end},
     {ring, fun() -> ring(200, 1000) end},
     {spawns, fun() -> spawns(20000, 0) end}].

fib(N) when N < 2 -> N;
fib(N) -> fib(N - 1) + fib(N - 2).

seq(0, List) -> List;
seq(N, List) -> seq(N - 1, [N | List]).

repeat_increment(0, List) -> List;
repeat_increment(N, List) -> repeat_increment(N - 1, [X + 1 || X <- List]).

trees(0, Sum) -> Sum;
trees(N, Sum) -> trees(N - 1, Sum + nodes_in(tree(14))).

tree(0) -> leaf;
tree(Depth) -> {tree(Depth - 1), tree(Depth - 1)}.

nodes_in(leaf) -> 1;
nodes_in({Left, Right}) -> 1 + nodes_in(Left) + nodes_in(Right).

mandelbrot(_, 0, Sum) -> Sum;
mandelbrot(0, Y, Sum) -> mandelbrot(250, Y - 1, Sum);
mandelbrot(X, Y, Sum) -> mandelbrot(X - 1, Y, Sum + escape(X / 100 - 2, Y / 125 - 1, 0.0, 0.0, 0)).

escape(_, _, R, I, N) when N =:= 100; R * R + I * I > 4.0 -> N;
escape(Cr, Ci, R, I, N) -> escape(Cr, Ci, R * R - I * I + Cr, 2.0 * R * I + Ci, N + 1).

pack(0, Bin) -> Bin;
pack(N, Bin) -> pack(N - 1, <<Bin/binary, (N band 15):4, (N band 4095):12, N:32/little>>).

unpack(<<A:4, B:12, C:32/little, Rest/binary>>, Sum) -> unpack(Rest, (Sum + A + B + C) band 16#FFFFFF);
unpack(<<>>, Sum) -> Sum.

fold(_, 0, Acc) -> Acc;
fold(Fun, N, Acc) -> fold(Fun, N - 1, Fun(N, Acc)).

catches(0, Sum) -> Sum;
catches(N, Sum) -> catches(N - 1, Sum + try odd_throws(N) catch throw:Thrown -> Thrown end).

odd_throws(N) when N band 1 =:= 1 -> throw(2);
odd_throws(_) -> 1.

ring(Size, Laps) -> laps(fold(fun(_, Next) -> spawn(fun() -> relay(Next) end) end, Size, self()), Laps, 0).

laps(First, 0, Hops) -> First ! stop, receive stop -> Hops end;
laps(First, N, Hops) -> First ! Hops, receive Total -> laps(First, N - 1, Total) end.

relay(Next) ->
    receive
        stop -> Next ! stop;
        Hops -> Next ! Hops + 1, relay(Next)
    end.

spawns(0, Sum) -> Sum;
spawns(N, Sum) ->
    Parent = self(),
    spawn(fun() -> Parent ! N end),
    receive Reply -> spawns(N - 1, (Sum + Reply) band 16#FFFFFF) end.
