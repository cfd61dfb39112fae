// Elixir gives each binding of a variable a name of its own in abstract code: `total` is `_total@1`, then `_total@2`.

const VERSIONED = /^_([^@].*)@(\d+)$/s;

/** The value that goes into a stage of a pipeline is shown under this name. */
export const PIPED = '|>';

/** Made up by Elixir's compiler or a macro, and nowhere in the source. */
export const isTemporary = (name: string): boolean => /^_(?:@|\d+$|__STACKTRACE__@)/.test(name);

export const sourceNameOf = (variable: string): string =>
  isTemporary(variable) ? '_' : (VERSIONED.exec(variable)?.[1] ?? variable);

/** From each name in the source to the variable that it means, among those that are in scope. */
export function variablesByName(inScope: readonly string[]): Map<string, string> {
  const variables = new Map<string, string>();
  const versionOf = (variable = ''): number => Number(VERSIONED.exec(variable)?.[2] ?? -1);
  for (const variable of inScope.filter((each) => !isTemporary(each))) {
    const name = sourceNameOf(variable);
    if (!variables.has(name) || versionOf(variable) > versionOf(variables.get(name))) variables.set(name, variable);
  }
  return variables;
}

/** A frame's bindings as the source knows them. */
export function elixirBindings<Value>(bindings: readonly (readonly [string, Value])[]): [string, Value][] {
  const values = new Map(bindings);
  return [...variablesByName([...values.keys()])].map(([name, variable]) => [name, values.get(variable) as Value]);
}
