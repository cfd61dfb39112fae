%% The debugger's engine, as the int module sees it. Each function is a NIF.
-module(beamscope_int).

-export([choose/3, release/1, modules/0, source/1, functions/1, first_lines/3]).
-export([breaks/0, add_break/2, change_break/4, delete_break/2, clear_breaks/0, clear_breaks/1]).
-export([attach/2, debugged_by/1, order/2, set_traced/2, set_stack_trace/2, status/1, frames/2, evaluate/3]).
-export([show/1, subscribe/0, snapshot/0, clear/0, auto_attach/0, auto_attach/1, stack_trace/0, stack_trace/1]).
-export([set_local/1, shares_engine/1, tell_subscribers/1]).

-define(NIF, erlang:nif_error(needs_beamscope)).

choose(_Beam, _SourcePath, _Elixir) -> ?NIF.
release(_Module) -> ?NIF.
modules() -> ?NIF.
source(_Module) -> ?NIF.
functions(_Module) -> ?NIF.
first_lines(_Module, _Name, _Arity) -> ?NIF.

breaks() -> ?NIF.
add_break(_Module, _Line) -> ?NIF.
change_break(_Module, _Line, _Option, _Value) -> ?NIF.
delete_break(_Module, _Line) -> ?NIF.
clear_breaks() -> ?NIF.
clear_breaks(_Module) -> ?NIF.

attach(_Pid, _Meta) -> ?NIF.
debugged_by(_Meta) -> ?NIF.
order(_Pid, _Order) -> ?NIF.
set_traced(_Pid, _Flag) -> ?NIF.
set_stack_trace(_Pid, _Setting) -> ?NIF.
status(_Pid) -> ?NIF.
%% [{Level, {Module, Name, Arguments}, Line, Bindings}], innermost first.
frames(_Pid, _Limit) -> ?NIF.
evaluate(_Pid, _Level, _Expressions) -> ?NIF.

%% Asks for the window of a process, which stops it, or for Monitor. Tells whether the host has windows.
show(_Subject) -> ?NIF.
subscribe() -> ?NIF.
snapshot() -> ?NIF.
clear() -> ?NIF.
auto_attach() -> ?NIF.
auto_attach(_Setting) -> ?NIF.
stack_trace() -> ?NIF.
stack_trace(_Setting) -> ?NIF.

%% Whether the windows make modules debugged on this node alone.
set_local(_Flag) -> ?NIF.
%% The nodes of one session do, and so have the same breakpoints and options.
shares_engine(_Node) -> ?NIF.
tell_subscribers(_Event) -> ?NIF.
