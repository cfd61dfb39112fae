import type { DebuggedModule, Debugger } from '@beamscope/debugger';
import { Atom, type Tuple } from '@beamscope/term';
import type { Notation } from './preview.ts';

/** With the records of these modules. Of two with one name and size, the first wins. */
export function notationIn(modules: readonly (DebuggedModule | undefined)[], strings: boolean): Notation {
  const fieldsOf = (tuple: Tuple) => {
    const [tag] = tuple;
    if (!(tag instanceof Atom)) return undefined;
    for (const module of modules) {
      const fields = module?.tree.declarations.records.get(tag)?.fields;
      if (fields?.length === tuple.length - 1) return fields.map((field) => field.name);
    }
    return undefined;
  };
  const language = modules[0]?.program.language;
  return { language, strings, fieldsOf: language === 'elixir' ? () => undefined : fieldsOf };
}

/** Many modules have a `#state{}`, so those of the one in view come first. One that never ran has made no record. */
export const notationAround = (engine: Debugger, own: DebuggedModule | undefined, strings: boolean): Notation =>
  notationIn([own, ...engine.modules().filter(({ program }) => program.isLowered)], strings);
