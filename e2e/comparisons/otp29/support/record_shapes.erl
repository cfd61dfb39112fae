%% Declares records for lang_record_edges, which must find this module unloaded at first.
-module(record_shapes).
-export([secret/1, namesake/0]).
-export_record([circle, point]).
-record #circle{radius, centre = {0, 0}}.
-record #point{x = 0, y = 0}.
-record #secret{value}.

secret(Value) -> #secret{value = Value}.
namesake() -> #point{x = 8}.
