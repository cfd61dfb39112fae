import './notices.css';
import { CircleAlert, Info, X } from 'lucide-react';
import { dismiss, useNotices } from '../store/notices.ts';

export function Notices() {
  const notices = useNotices((state) => state.notices);
  return (
    <div className="notices" aria-live="polite">
      {notices.map(({ id, kind, title, detail }) => (
        <div key={id} className="notice" data-kind={kind} role={kind === 'problem' ? 'alert' : 'status'}>
          {kind === 'problem' ? <CircleAlert /> : <Info />}
          <div>
            <strong>{title}</strong> {detail && <p>{detail}</p>}
          </div>
          <button type="button" className="icon-button" title="Dismiss" onClick={() => dismiss(id)}>
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}
