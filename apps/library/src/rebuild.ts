/** What is made of other things, once those have been rebuilt. */
export class Compound<From, To> {
  constructor(
    readonly parts: readonly From[],
    readonly build: (parts: To[]) => To,
  ) {}
}

/** Something cannot be rebuilt. `path` has the position among the parts of each compound on the way to it. */
export class Misfit extends Error {
  path: readonly number[] = [];
}

/**
 * Turns one kind of tree into another, at any depth, without the JavaScript stack. What is shared stays shared,
 * so a small term that would print as a huge one stays small.
 */
export function rebuild<From, To>(root: From, open: (from: From) => To | Compound<From, To>): To {
  const done = new Map<From, To | undefined>();
  const frames: { from: From; compound: Compound<From, To>; built: To[] }[] = [];
  const enter = (from: From): To | undefined => {
    if (done.has(from)) {
      const known = done.get(from);
      if (known === undefined) throw new Misfit('it contains itself');
      return known;
    }
    const opened = open(from);
    if (!(opened instanceof Compound)) return opened;
    done.set(from, undefined);
    frames.push({ from, compound: opened, built: [] });
    return undefined;
  };
  try {
    let result = enter(root);
    for (let frame = frames.at(-1); frame !== undefined; frame = frames.at(-1)) {
      const { from, compound, built } = frame;
      if (result !== undefined) built.push(result);
      if (built.length < compound.parts.length) {
        result = enter(compound.parts[built.length]);
      } else {
        frames.pop();
        result = compound.build(built);
        done.set(from, result);
      }
    }
    return result as To;
  } catch (error) {
    if (error instanceof Misfit) error.path = frames.map(({ built }) => built.length);
    throw error;
  }
}
