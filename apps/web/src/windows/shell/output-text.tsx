import type { OutputPiece } from '@beamscope/session';
import { showFile } from '../../actions/code.ts';
import { showModule } from '../../layout/windows.ts';
import { useSession } from '../../store/session.ts';
import { PidLink } from '../../terms/preview.tsx';
import { type OutputPart, partsOf } from './output-links.ts';

type PlacePart = OutputPart & { kind: 'place' };

const baseNameOf = (path: string): string => path.replace(/.*\//, '');

/** How to show a place, if the session has its code. */
function wayTo({ file = '', module, line }: PlacePart): (() => void) | undefined {
  const { modules, files } = useSession.getState();
  const name = baseNameOf(file);
  const own = modules.find((each) => each.file !== undefined && baseNameOf(each.file) === name);
  const home = own?.name ?? module ?? modules.find((each) => `${each.name}.erl` === name)?.name;
  if (home !== undefined) return () => showModule(home, line);
  const header = files.find((each) => baseNameOf(each.name) === name);
  return header && (() => showFile(header.name, line));
}

function Part({ part }: { part: OutputPart }) {
  if (part.kind === 'pid') return <PidLink pid={part.text} />;
  const show = part.kind === 'place' ? wayTo(part) : undefined;
  if (show === undefined) return part.text;
  // Unlike a button, it can wrap and be selected with the text around it.
  return (
    // biome-ignore lint/a11y/useValidAnchor: it leads to a place in the page.
    <a
      href="#code"
      className="place-link"
      onClick={(event) => {
        event.preventDefault();
        show();
      }}
    >
      {part.text}
    </a>
  );
}

export const OutputText = (piece: Pick<OutputPiece, 'kind' | 'text'>) =>
  // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a text have no other identity.
  partsOf(piece).map((part, index) => <Part key={index} part={part} />);
