import type { FunctionName, ModuleView } from '@beamscope/session';
import { ChevronRight, Play } from 'lucide-react';
import { useState } from 'react';
import { fillShell } from '../../actions/shell.ts';
import { Section } from '../../controls/section.tsx';
import { showModule } from '../../layout/windows.ts';
import { useSession } from '../../store/session.ts';

/** With more modules than this, their functions start out folded. */
const UNFOLDED_LIMIT = 3;

export function Modules() {
  const modules = useSession((state) => state.modules);
  return (
    <Section title="Modules" count={modules.length}>
      {modules.length === 0 && <p className="empty">No files are open.</p>}
      <ul>
        {modules.map((module) => (
          <Module key={module.name} module={module} startsOpen={modules.length <= UNFOLDED_LIMIT} />
        ))}
      </ul>
    </Section>
  );
}

function Module({ module, startsOpen }: { module: ModuleView; startsOpen: boolean }) {
  const [choice, setChoice] = useState<boolean>();
  const isOpen = choice ?? startsOpen;
  const fillCall = ({ name, arity }: FunctionName) => {
    const call = `${module.quotedName}:${name}().`;
    fillShell(call, arity > 0 ? call.length - 2 : call.length);
  };
  return (
    <li>
      <div className="row module-row">
        <button
          type="button"
          className="twisty"
          title="Exported functions"
          aria-expanded={isOpen}
          onClick={() => setChoice(!isOpen)}
        >
          <ChevronRight />
        </button>
        <button type="button" className="row-main code" onClick={() => showModule(module.name)}>
          {module.name}
        </button>
        {!module.debugged && (
          <span className="tag" title="It has no debug information: it runs, but cannot be stopped in.">
            not debugged
          </span>
        )}
      </div>
      {isOpen && (
        <ul className="functions">
          {module.exports.map((exported) => {
            const label = `${exported.name}/${exported.arity}`;
            return (
              <li key={label}>
                <button
                  type="button"
                  aria-label={`Run ${module.name}:${label}`}
                  title="Run in the shell"
                  onClick={() => fillCall(exported)}
                >
                  <Play />
                  {label}
                </button>
              </li>
            );
          })}
        </ul>
      )}
    </li>
  );
}
