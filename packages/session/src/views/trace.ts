// The lines of the Trace area, as OTP's Debugger writes them.
import { Atom, elementsOf, formatAtom, type Term, TRUE } from '@beamscope/term';
import { type Notation, previewOf, textOfPreview } from '../terms/preview.ts';

const TERM_ROOM = 80;
const MOST_ARGUMENTS = 20;

export function traceText([event, ...details]: readonly Term[], notation: Notation): string {
  const show = (term: Term) => textOfPreview(previewOf(term, notation, TERM_ROOM));
  switch ((event as Atom).name) {
    case 'call': {
      const [level, line, module, name, given] = details;
      const callArguments = (elementsOf(given) ?? []).slice(0, MOST_ARGUMENTS).map(show);
      return `++ (${level}) <${line}> ${module instanceof Atom ? `${formatAtom(module)}:` : ''}${show(name)}(${callArguments})`;
    }
    case 'return':
      return `-- (${details[0]}) ${show(details[1])}`;
    case 'send':
      return `==> ${show(details[0])} : ${show(details[1])}`;
    case 'receive':
      return `++ (${details[0]}) receive${details[1] === TRUE ? ' with timeout' : ''}`;
    default:
      return details.length === 0 ? '<== (timed out)' : `<== ${show(details[0])}`;
  }
}
