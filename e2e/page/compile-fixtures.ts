import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { beamscopeCommand, buildCache, inProject } from '../../scripts/support/places.ts';

export const SOURCES = inProject('e2e/page/fixtures');
export const COMPILED = `${buildCache}/fixtures`;

/** Compiles the fixtures with OTP's compiler, on our runtime. */
export default function compileFixtures() {
  mkdirSync(COMPILED, { recursive: true });
  const program = `
    [Sources] = init:get_plain_arguments(),
    [{ok, _} = compile:file(filename:join(Sources, Name), [report | [debug_info || Name =/= "stripped.erl"]])
     || Name <- filelib:wildcard("*.erl", Sources)],
    halt().`;
  execFileSync(process.execPath, [beamscopeCommand, 'erl', '-noshell', '-eval', program, '-extra', SOURCES], {
    cwd: COMPILED,
    stdio: 'inherit',
  });
}
