import './guide.css';
import { Marked } from 'marked';
import guide from '../../../../docs/guide.md?raw';
import { closeDialog } from '../store/page.ts';
import { Modal } from './modal.tsx';

// The other pages of the manual are not part of the page, so links to them are left as words.
const markdown = new Marked({ renderer: { link: ({ text }) => text, image: () => '' } });
const html = markdown.parse(guide.replace(/^# .*/, ''), { async: false });

export default function Guide() {
  return (
    <Modal title="Using the debugger" className="guide">
      {/* biome-ignore lint/security/noDangerouslySetInnerHtml lint/a11y/noNoninteractiveTabindex: it is our own manual, and keys scroll it. */}
      <article tabIndex={0} dangerouslySetInnerHTML={{ __html: html }} />
      <footer>
        <button type="button" className="button" onClick={closeDialog}>
          Close
        </button>
      </footer>
    </Modal>
  );
}
