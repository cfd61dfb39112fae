import { listIn, tupleIn } from '@beamscope/debugger';
import { type Atom, atom, type Bitstring, bytesOf, charlistOf, listOf, type Term, TRUE } from '@beamscope/term';
import { type FunctionName, MatchSpec } from '@beamscope/vm/extension';
import { strFromU8 } from 'fflate';
import type { TraceRefusal } from '../api.ts';
import type { PrivateNode } from '../private-node.ts';
import type { Run } from '../run/run.ts';

const ANY = atom('_');
const MOST_PATTERNS = 100;
const LONGEST_PATTERN = 1000;

export interface CallPattern {
  readonly module: Atom;
  /** `'_'` stands for any. */
  readonly name: Term;
  readonly arity: Term;
  readonly matchSpec: MatchSpec;
  readonly showsReturn: boolean;
  readonly showsStack: boolean;
}

export interface Patterns {
  readonly calls: CallPattern[];
  readonly events: Set<string>;
  functionCount: number;
}

export const isNamedBy = (pattern: CallPattern, { module, name, arity }: FunctionName): boolean =>
  pattern.module === module &&
  (pattern.name === ANY || pattern.name === name) &&
  (pattern.arity === ANY || pattern.arity === arity);

/** The same parser as that of `redbug:start/2`, on the private node. */
export async function parsePatterns(
  texts: readonly string[],
  run: Run,
  privateNode: PrivateNode,
): Promise<Patterns | TraceRefusal> {
  const patterns: Patterns = { calls: [], events: new Set(), functionCount: 0 };
  for (const [index, text] of texts.entries()) {
    if (text.trim() === '') continue;
    const refuse = (title: string, detail: string, column = 1) => ({
      problem: { title, detail },
      place: { pattern: index, column },
    });
    if (patterns.calls.length === MOST_PATTERNS)
      return refuse(
        'There are too many patterns',
        `A trace takes up to ${MOST_PATTERNS}. Trace a whole module instead.`,
      );
    if (text.length > LONGEST_PATTERN)
      return refuse('This pattern is too long', `It may have up to ${LONGEST_PATTERN} characters.`, LONGEST_PATTERN);
    const answer = await privateNode.ask('parse_with_functions', [charlistOf(text)], 'beamscope_trace_pattern');
    if (answer.kind === 'error') return refuse('This pattern could not be read', answer.message);
    const [tag, first, second] = tupleIn(answer.value);
    if (tag === atom('refused'))
      return refuse('This pattern does not parse', strFromU8(bytesOf(second as Bitstring)), first as number);
    if (tag === atom('event')) {
      patterns.events.add((first as Atom).name);
      continue;
    }
    const [named, head, guards, actionList] = tupleIn(first);
    const [module, name, arity] = tupleIn(named) as [Atom, Term, Term];
    const actions = listIn(actionList).map((action) => (action as Atom).name);
    if (actions.some((action) => action === 'count' || action === 'time'))
      return refuse(
        'This window neither counts nor times calls',
        'Use the Profile window, or redbug:start in the shell.',
        text.lastIndexOf('->') + 1,
      );
    const matchSpec = MatchSpec.compile(run.node, listOf([[head, guards, listOf([TRUE])]]), 'trace');
    if (!(matchSpec instanceof MatchSpec) || matchSpec.traceFunctions.size > 0)
      return refuse(
        'This pattern cannot be traced',
        'Its guard uses something that only a tracer inside the node has.',
      );
    const pattern = {
      module,
      name,
      arity,
      matchSpec,
      showsReturn: actions.includes('return'),
      showsStack: actions.includes('stack'),
    };
    const functions = functionsOf(run, module, second);
    const count = functions.filter((each) => isNamedBy(pattern, { ...each, module })).length;
    if (count === 0)
      return refuse(
        'This pattern matches no function',
        functions.length === 0 ? `There is no module ${module.name}.` : `${module.name} has no such function.`,
      );
    patterns.calls.push(pattern);
    patterns.functionCount += count;
  }
  if (patterns.calls.length + patterns.events.size > 0) return patterns;
  return { problem: { title: 'There is nothing to trace', detail: 'Write a pattern such as lists:sort/1 -> return.' } };
}

function functionsOf({ node, files }: Run, module: Atom, ofPrivateNode: Term): readonly Omit<FunctionName, 'module'>[] {
  const file = node.code.current(module)?.file ?? files.module(module.name)?.beam;
  return (
    file?.functions ??
    listIn(ofPrivateNode).map((pair) => ({ name: tupleIn(pair)[0] as Atom, arity: tupleIn(pair)[1] as number }))
  );
}
