// The files that the `beamscope` command was given.
import { editFile, session } from '../session/client.ts';
import { dismissAll, note, reportAll } from '../store/notices.ts';
import { useSession } from '../store/session.ts';
import { fetched, openSources, readAll, served, unreadable } from './files.ts';

const POLL_MILLISECONDS = 700;
const NAMES_SHOWN = 4;

interface ServedFile {
  readonly name: string;
  readonly url: string;
  readonly revision: string;
}

interface Listing {
  readonly identity: string;
  readonly files: readonly ServedFile[];
}

const fetchListing = async (): Promise<Listing> => (await fetched('opened/index.json')).json();
const sourceOf = ({ name, url }: ServedFile) => served(name, url);
const isBeam = ({ name }: ServedFile): boolean => /\.beam$/i.test(name);
const baseNameOf = ({ name }: { name: string }): string => name.slice(name.lastIndexOf('/') + 1).toLowerCase();

export async function openServedFiles(): Promise<void> {
  try {
    const listing = await fetchListing();
    await openSources(listing.files.map(sourceOf));
    void followRebuilds(listing);
  } catch (error) {
    reportAll([unreadable('The list of files to open', error, 'Check that the beamscope command is still running.')]);
  }
}

async function followRebuilds(first: Listing): Promise<void> {
  const opened = new Map(first.files.map(({ url, revision }) => [url, revision]));
  let changesBefore = '';
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    // The command may have been stopped for a while.
    const listing = mayLoad(first) ? await fetchListing().catch(() => undefined) : undefined;
    if (listing?.identity !== first.identity) continue;
    const changed = listing.files.filter(({ url, revision }) => opened.get(url) !== revision);
    // A build that is under way is left to finish.
    const hasSettled = changesBefore === JSON.stringify(changed);
    changesBefore = JSON.stringify(changed);
    // A source that is newer than its module would not match it, so it waits for the build.
    const isBuilt = listing.files.some(isBeam) || first.files.some(isBeam) ? changed.some(isBeam) : changed.length > 0;
    if (!hasSettled || !isBuilt || !mayLoad(first)) continue;
    for (const { url, revision } of changed) opened.set(url, revision);
    await loadAgain(changed);
  }
}

/** Not in the past, which it would change, and not once the tab has turned to a session with other files. */
function mayLoad({ files }: Listing): boolean {
  const { travel, node, files: inSession, modules } = useSession.getState();
  if (document.hidden || travel.past || travel.journey || (node.kind !== 'idle' && node.kind !== 'busy')) return false;
  const names = new Set([...inSession, ...modules.map(({ name }) => ({ name: `${name}.beam` }))].map(baseNameOf));
  return names.size === 0 || files.some((file) => names.has(baseNameOf(file)));
}

/** Unlike opening, it leaves the windows as they are. */
async function loadAgain(files: readonly ServedFile[]): Promise<void> {
  const results = await readAll(files.map(sourceOf));
  const { drafts = [] } = await session().setup();
  const { modules, failed, problems, switchedFor } = await session().openFiles(
    results.filter((result) => 'bytes' in result),
  );
  // A source that does not compile becomes a draft, which would replace the user's own, and hide the next save.
  for (const { name } of failed.length > 0 ? files.filter((file) => !isBeam(file)) : [])
    await editFile(name, drafts.find((draft) => draft.name === name)?.text);
  dismissAll();
  reportAll([...results.filter((result) => 'title' in result), ...problems]);
  if (modules.length === 0) return;
  const more = modules.length > NAMES_SHOWN ? ` and ${modules.length - NAMES_SHOWN} more` : '';
  note(
    `Loaded the new ${modules.slice(0, NAMES_SHOWN).join(', ')}${more}`,
    switchedFor === undefined
      ? 'The files changed on your disk.'
      : `${switchedFor} needs OTP ${useSession.getState().release}, so the node was restarted.`,
  );
}
