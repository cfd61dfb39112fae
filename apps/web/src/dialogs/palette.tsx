import { Command } from 'cmdk';
import { flatCommandsOf, MENUS } from '../commands/commands.ts';
import { describeKeys } from '../commands/keys.ts';
import { closeDialog } from '../store/page.ts';
import { Modal } from './modal.tsx';

export function Palette() {
  return (
    <Modal title="Commands" className="palette">
      <Command label="Command" loop>
        <Command.Input placeholder="Type a command" />
        <Command.List>
          <Command.Empty>No command matches.</Command.Empty>
          {MENUS.flatMap((menu) =>
            flatCommandsOf(menu)
              .filter(({ disabled }) => !disabled)
              .map(({ title, keys, run }) => (
                <Command.Item
                  key={title}
                  className="menu-item"
                  value={`${title} ${menu}`}
                  onSelect={() => {
                    closeDialog();
                    if (run) setTimeout(run);
                  }}
                >
                  <span className="palette-menu">{menu}</span>
                  {title}
                  {keys && <kbd>{describeKeys(keys[0])}</kbd>}
                </Command.Item>
              )),
          )}
        </Command.List>
      </Command>
    </Modal>
  );
}
