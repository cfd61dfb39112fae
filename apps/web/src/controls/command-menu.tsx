import { Check, ChevronRight, Ellipsis } from 'lucide-react';
import { DropdownMenu, type Menubar } from 'radix-ui';
import { Fragment } from 'react';
import type { Command } from '../commands/commands.ts';
import { describeKeys } from '../commands/keys.ts';
import { useSession } from '../store/session.ts';

/** The two kinds of menu have the same parts. */
type Parts = typeof DropdownMenu | typeof Menubar;

export function keepFocusIfTaken(event: Event): void {
  if (document.activeElement !== document.body) event.preventDefault();
}

/** A button that opens a menu of commands. */
export function CommandMenu({ title, groups }: { title: string; groups: () => Command[][] }) {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className="icon-button" title={title}>
        <Ellipsis />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          className="menu"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={keepFocusIfTaken}
        >
          <MenuItems parts={DropdownMenu} groups={groups} />
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

export function MenuItems({ parts, groups }: { parts: Parts; groups: () => Command[][] }) {
  // What is enabled follows the processes while the menu is open.
  useSession((state) => state.processes);
  return groups().map((group, index) => (
    <Fragment key={group[0].title}>
      {index > 0 && <parts.Separator className="menu-separator" />}
      {group.map((command) => (
        <Item key={command.title} parts={parts} command={command} />
      ))}
    </Fragment>
  ));
}

function Item({
  parts,
  command: { title, keys, disabled, checked, submenu, run },
}: {
  parts: Parts;
  command: Command;
}) {
  // The menu closes first, so that a command can take the focus.
  const common = { className: 'menu-item', disabled, onSelect: () => run && setTimeout(run) };
  const content = (
    <>
      <span className="menu-check">{checked && <Check />}</span>
      {title}
      {keys && <kbd>{describeKeys(keys[0])}</kbd>}
    </>
  );
  if (submenu)
    return (
      <parts.Sub>
        <parts.SubTrigger className="menu-item" disabled={disabled}>
          {content}
          <ChevronRight className="menu-more" />
        </parts.SubTrigger>
        <parts.Portal>
          <parts.SubContent className="menu" sideOffset={2} alignOffset={-5}>
            <MenuItems parts={parts} groups={() => [submenu]} />
          </parts.SubContent>
        </parts.Portal>
      </parts.Sub>
    );
  return checked === undefined ? (
    <parts.Item {...common}>{content}</parts.Item>
  ) : (
    <parts.CheckboxItem {...common} checked={checked}>
      {content}
    </parts.CheckboxItem>
  );
}
