import { DropTarget } from './controls/drop-target.tsx';
import { Notices } from './controls/notices.tsx';
import { Dialogs } from './dialogs/dialogs.tsx';
import { Header } from './header/header.tsx';
import { Dock } from './layout/dock.tsx';

export function App() {
  return (
    <>
      <Header />
      <Dock />
      <DropTarget />
      <Dialogs />
      <Notices />
    </>
  );
}
