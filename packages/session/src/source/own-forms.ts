import { attributeName, listIn, positionOf, textIn, tupleIn } from '@beamscope/debugger';
import { listOf, type Term, type Tuple } from '@beamscope/term';

export type OwnForm =
  | { readonly kind: 'form'; readonly form: Tuple }
  | { readonly kind: 'include'; readonly path: string; readonly line: number };

/** The forms of the module's own file. An included file leaves only a note of where it came in. */
export function ownForms(forms: Term): OwnForm[] {
  const own: OwnForm[] = [];
  let mainPath: string | undefined;
  let includedPath: string | undefined;
  for (const form of listIn(forms).map(tupleIn)) {
    if (attributeName(form) === 'file') {
      const path = textIn(tupleIn(form[3])[0]);
      mainPath ??= path;
      if (path !== mainPath) includedPath ??= path;
      else if (includedPath !== undefined) {
        // The preprocessor comes back on the line after the directive.
        own.push({ kind: 'include', path: includedPath, line: positionOf(form).line - 1 });
        includedPath = undefined;
      }
    } else if (includedPath === undefined) own.push({ kind: 'form', form });
  }
  return own;
}

/** The forms of each file as a module of their own, starting with the main one. */
export function formsByFile(forms: Term): Map<string, Term> {
  const byFile = new Map<string, Tuple[]>();
  let current: Tuple[] | undefined;
  for (const form of listIn(forms).map(tupleIn)) {
    const path = attributeName(form) === 'file' ? textIn(tupleIn(form[3])[0]) : current ? undefined : '';
    if (path !== undefined) {
      current = byFile.get(path) ?? [];
      byFile.set(path, current);
    }
    current?.push(form);
  }
  return new Map([...byFile].map(([path, ofFile]) => [path, listOf(ofFile)]));
}
