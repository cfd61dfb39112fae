import { Menubar } from 'radix-ui';
import { commandsOf, MENUS } from '../commands/commands.ts';
import { keepFocusIfTaken, MenuItems } from '../controls/command-menu.tsx';

export function Menus() {
  return (
    <Menubar.Root className="menubar">
      {MENUS.map((menu) => (
        <Menubar.Menu key={menu}>
          <Menubar.Trigger className="menu-trigger">{menu}</Menubar.Trigger>
          <Menubar.Portal>
            <Menubar.Content className="menu" sideOffset={4} onCloseAutoFocus={keepFocusIfTaken}>
              <MenuItems parts={Menubar} groups={() => commandsOf(menu)} />
            </Menubar.Content>
          </Menubar.Portal>
        </Menubar.Menu>
      ))}
    </Menubar.Root>
  );
}
