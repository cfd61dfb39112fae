import './monitor.css';
import { Breakpoints } from './breakpoints.tsx';
import { Modules } from './modules.tsx';
import { Processes } from './processes.tsx';

export function Monitor() {
  return (
    <div className="window monitor">
      <Modules />
      <Processes />
      <Breakpoints />
    </div>
  );
}
