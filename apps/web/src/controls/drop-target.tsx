import './drop-target.css';
import { FileDown } from 'lucide-react';
import { useEffect, useState } from 'react';
import { openDropped } from '../actions/folders.ts';

/** Takes files that are dropped anywhere on the page. */
export function DropTarget() {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const listen = (type: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          event.stopPropagation();
          handle(event);
        },
        { capture: true, signal: listening.signal },
      );
    listen('dragover', () => setDragging(true));
    listen('dragleave', (event) => setDragging(event.relatedTarget !== null));
    listen('drop', (event) => {
      setDragging(false);
      if (event.dataTransfer) void openDropped(event.dataTransfer);
    });
    return () => listening.abort();
  }, []);
  if (!isDragging) return null;
  return (
    <div className="drop-target">
      <FileDown />
      Drop .beam files, sources, a project's folder or a .zip
    </div>
  );
}
