%% Calls each function of file on all kinds of paths and open files, and looks at the disk afterwards.
-module(file_sweep).
-export([main/0]).

-include_lib("kernel/include/file.hrl").

main() ->
    {ok, Home} = file:get_cwd(),
    Report = fun(Label, Inputs, Call) -> outcomes:report(Label, [{Input, in_fresh_folder(Home, fun() -> Call(Input) end)} || Input <- Inputs]) end,
    [Report(Name, paths(), fun(Path) -> shown(file:Name(Path)) end)
     || Name <- [read_file, read_file_info, read_link_info, read_link, list_dir, make_dir, del_dir, delete, altname]],
    Report(write_file, paths(), fun(Path) -> file:write_file(Path, "new") end),
    Report(set_cwd, paths(), fun(Path) -> {file:set_cwd(Path), lists:nthtail(length(Home), element(2, file:get_cwd()))} end),
    Report(change_time, paths(), fun(Path) -> {file:write_file_info(Path, #file_info{mtime = 86400, atime = 0}, [{time, posix}]), mtime(Path) =:= 86400} end),
    Report(change_mode, paths(), fun(Path) -> {file:change_mode(Path, 8#750), mode(Path) =:= 8#750} end),
    [Report(Name, outcomes:combinations([few_paths(), few_paths()]), fun(Paths) -> apply(file, Name, Paths) end) || Name <- [rename, make_link, make_symlink]],
    [Report({open, Modes}, paths(), fun(Path) -> with_file(Path, Modes, []) end) || Modes <- [[directory], [write, exclusive] | modes()]],
    [Report({use, Modes}, uses(), fun(Calls) -> with_file("file", Modes, Calls) end) || Modes <- modes() ++ [[read, write, {read_ahead, 4}]]],
    Report(odd_names, [[229], <<"a", 255>>, [16#1F600]], fun(Name) -> {file:write_file(Name, ""), shown(file:list_dir_all(".")), file:delete(Name)} end),
    Report(lifetime, [owner_exits, deleted_while_open], fun lifetime/1).

few_paths() -> ["file", "empty", "full", "full/inner", "full/new", "link", "dangling", "new", "new/", "absent/new", "file/new"].

paths() ->
    few_paths() ++ ["", ".", "file/", "empty/", "empty/.", "full/..", "full/../file", "to_full", "to_full/", "to_full/inner", "to_full/../file",
                    "loop", "full//inner", lists:duplicate(300, $a), "a\0b", <<"file">>, file, 1].

modes() -> [[], [read], [write], [append], [read, write], [read, append]].

uses() ->
    Single = [{read, [0]}, {read, [4]}, {read, [100]}, {read, [-1]}, {read_line, []}, {write, ["XY"]}, {write, [[]]}, {write, [bad]},
              {pread, [2, 3]}, {pread, [50, 1]}, {pread, [-1, 1]}, {pread, [[{0, 2}, {99, 1}]]}, {pwrite, [1, "Z"]}, {pwrite, [20, "Z"]},
              {pwrite, [-1, "Z"]}, {position, [3]}, {position, [{eof, -2}]}, {position, [{cur, 30}]}, {position, [-1]}, {position, [bad]},
              {truncate, []}, {sync, []}, {datasync, []}, {advise, [0, 0, normal]}, {advise, [0, 0, bad]}, {close, []},
              {ipread_s32bu_p32bu, [0, infinity]}],
    [[Before, Call, {position, [cur]}] || Before <- [{position, [bof]}, {read, [2]}, {position, [16]}, {close, []}], Call <- Single] ++
        [[{pwrite, [0, <<Size:32, At:32>>]}, {ipread_s32bu_p32bu, [0, 5]}] || Size <- [0, 2, 5, 6], At <- [9, 99]] ++
        [[{pwrite, [16380, binary:copy(<<"ab">>, 9000)]}, {position, [16383]}, {truncate, []}, {pwrite, [40000, "e"]}, {pread, [16378, 10]}]].

with_file(Path, Modes, Calls) ->
    case file:open(Path, [raw, binary | Modes]) of
        {ok, File} -> {[catch apply(file, Name, [File | Rest]) || {Name, Rest} <- Calls], shown(file:read_file_info(File)), file:close(File)};
        Error -> Error
    end.

lifetime(owner_exits) ->
    {_, Monitor} = spawn_monitor(fun() -> {ok, File} = file:open("new", [write, raw]), file:write(File, "kept") end),
    receive {'DOWN', Monitor, _, _, Reason} -> Reason end;
lifetime(deleted_while_open) ->
    {ok, File} = file:open("file", [read, raw]),
    {file:delete("file"), file:read(File, 3), file:close(File)}.

in_fresh_folder(Home, Call) ->
    Folder = filename:join(Home, "sweep"),
    ok = file:make_dir(Folder),
    ok = file:set_cwd(Folder),
    [ok = file:make_dir(Name) || Name <- ["empty", "full"]],
    [ok = file:write_file(Name, "one\r\ntwo\nend") || Name <- ["file", "full/inner"]],
    [ok = file:make_symlink(Target, Name) || {Name, Target} <- [{"link", "file"}, {"dangling", "nowhere"}, {"to_full", "full"}, {"loop", "loop"}]],
    Outcome = outcomes:of_call(Call),
    ok = file:set_cwd(Home),
    {Outcome, taken_apart(Folder)}.

%% Describes a tree while deleting it.
taken_apart(Path) ->
    case file:read_link_info(Path, [raw]) of
        {ok, #file_info{type = directory}} ->
            {ok, Names} = file:list_dir(Path),
            {[{Name, taken_apart(filename:join(Path, Name))} || Name <- lists:sort(Names)], file:del_dir(Path)};
        {ok, #file_info{type = symlink}} ->
            {file:read_link(Path), file:delete(Path, [raw])};
        {ok, #file_info{type = regular, links = Links}} ->
            {ok, Bytes} = file:read_file(Path),
            {byte_size(Bytes), erlang:phash2(Bytes), Links, file:delete(Path, [raw])}
    end.

shown({ok, #file_info{type = directory}}) -> directory;
shown({ok, #file_info{type = Type, size = Size, access = Access, links = Links}}) -> {Type, Size, Links, Type =:= regular andalso Access};
shown({ok, [Name | _] = Names}) when not is_integer(Name) -> lists:sort(Names);
shown(Other) -> Other.

mtime(Path) -> field(#file_info.mtime, Path).
mode(Path) -> field(#file_info.mode, Path) band 8#777.

field(Position, Path) ->
    case file:read_file_info(Path, [{time, posix}]) of
        {ok, Info} -> element(Position, Info);
        {error, _} -> 0
    end.
