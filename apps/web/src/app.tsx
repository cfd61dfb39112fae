import { DropTarget } from './controls/drop-target.tsx';
import { Notices } from './controls/notices.tsx';
import { Dialogs } from './dialogs/dialogs.tsx';
import { Header } from './header/header.tsx';
import { Dock } from './layout/dock.tsx';
import { LinkNote } from './saved/link-dialogs.tsx';
import { ChangePast } from './time/change-past.tsx';
import { Timeline } from './time/timeline.tsx';

export function App() {
  return (
    <>
      <Header />
      <LinkNote />
      <Dock />
      <Timeline />
      <ChangePast />
      <DropTarget />
      <Dialogs />
      <Notices />
    </>
  );
}
