import { Check } from 'lucide-react';
import { Menubar } from 'radix-ui';
import { Fragment } from 'react';
import { type Command, commandsOf, MENUS, type Menu } from '../commands/commands.ts';
import { describeKeys } from '../commands/keys.ts';
import { useSession } from '../store/session.ts';

export function Menus() {
  return (
    <Menubar.Root className="menubar">
      {MENUS.map((menu) => (
        <Menubar.Menu key={menu}>
          <Menubar.Trigger className="menu-trigger">{menu}</Menubar.Trigger>
          <Menubar.Portal>
            <Menubar.Content className="menu" sideOffset={4} onCloseAutoFocus={keepFocusIfTaken}>
              <Items menu={menu} />
            </Menubar.Content>
          </Menubar.Portal>
        </Menubar.Menu>
      ))}
    </Menubar.Root>
  );
}

function keepFocusIfTaken(event: Event): void {
  if (document.activeElement !== document.body) event.preventDefault();
}

function Items({ menu }: { menu: Menu }) {
  // What is enabled follows the processes while the menu is open.
  useSession((state) => state.processes);
  return commandsOf(menu).map((group, index) => (
    <Fragment key={group[0].title}>
      {index > 0 && <Menubar.Separator className="menu-separator" />}
      {group.map((command) => (
        <Item key={command.title} command={command} />
      ))}
    </Fragment>
  ));
}

function Item({ command: { title, keys, disabled, checked, run } }: { command: Command }) {
  // The menu closes first, so that a command can take the focus.
  const common = { className: 'menu-item', disabled, onSelect: () => setTimeout(run) };
  const content = (
    <>
      <span className="menu-check">{checked && <Check />}</span>
      {title}
      {keys && <kbd>{describeKeys(keys[0])}</kbd>}
    </>
  );
  return checked === undefined ? (
    <Menubar.Item {...common}>{content}</Menubar.Item>
  ) : (
    <Menubar.CheckboxItem {...common} checked={checked}>
      {content}
    </Menubar.CheckboxItem>
  );
}
