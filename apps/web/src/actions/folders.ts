// Folders that are chosen or dropped, as the files in them that a session can use.
import { isWantedFile, isWantedFolder } from '@beamscope/session/paths';
import { report } from '../store/notices.ts';
import { withProgress } from '../store/page.ts';
import { openSources, type Source } from './files.ts';

export function chooseFolder(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', webkitdirectory: true });
  input.addEventListener('change', () => {
    const files = [...(input.files ?? [])];
    const wanted = files.filter(({ webkitRelativePath }) => isWantedFile(webkitRelativePath));
    const sources = wanted.map((file) => ({ name: file.webkitRelativePath, read: async () => file }));
    void openFolder(files[0]?.webkitRelativePath.split('/')[0] ?? 'The folder', sources);
  });
  input.click();
}

export async function openDropped({ items, files }: DataTransfer): Promise<void> {
  // The browser takes the items away as soon as the event has been handled.
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  const folder = entries.find(({ isDirectory }) => isDirectory);
  if (folder === undefined)
    return void (await openSources([...files].map((file) => ({ name: file.name, read: async () => file }))));
  const found = await withProgress(`Looking in ${folder.name}`, () =>
    Promise.all(entries.map((entry) => sourcesIn(entry, entry.name))),
  );
  await openFolder(folder.name, found.flat());
}

async function openFolder(name: string, sources: readonly Source[]): Promise<void> {
  if (sources.length > 0) await openSources(sources);
  else
    report({
      title: `${name} holds no Erlang or Elixir`,
      detail: "It has no .beam, .erl or .ex files. Open the folder that holds the project's src, lib, ebin or _build.",
    });
}

async function sourcesIn(entry: FileSystemEntry, path: string): Promise<Source[]> {
  if (entry.isFile)
    return [
      {
        name: path,
        read: () => new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      },
    ];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const sources: Source[] = [];
  for (;;) {
    // Each call gives some of them.
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (children.length === 0) return sources;
    for (const child of children) {
      const childPath = `${path}/${child.name}`;
      if ((child.isFile ? isWantedFile : isWantedFolder)(childPath))
        sources.push(...(await sourcesIn(child, childPath)));
    }
  }
}
