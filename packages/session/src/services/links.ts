import type { LinkApi, OpenedLink, Outcome } from '../api.ts';
import { type DecodedLink, decodeLink, decodeSavedWork, encodeLink, headerOf } from '../link/codec.ts';
import { LINK_VERSION } from '../link/format.ts';
import * as problems from '../link/problems.ts';
import { partsOf } from '../link/sizes.ts';
import { openLink } from '../replay/open.ts';
import { linkOf } from '../replay/recording.ts';
import type { Session } from '../session.ts';

export function linkApi(session: Session): LinkApi {
  let saved: { readonly signature: string; readonly files: readonly unknown[] } | undefined;

  const open = async (decoded: DecodedLink, isOwn = false): Promise<Outcome<OpenedLink>> => {
    if (decoded.kind !== 'link') return { kind: 'refused', problem: problems.refusedLink(decoded) };
    session.beginAnother({ isFromLink: true });
    session.isUntrusted = !isOwn || decoded.link.isUntrusted === true;
    return openLink(session, decoded.link);
  };

  return {
    share: (focus, note) =>
      session.command(async (driver) => {
        // A link ends between two slices.
        if (driver.travel.present === undefined) await driver.runWhile(() => false);
        const link = {
          ...linkOf(driver, session.options, focus),
          drafts: session.workshop.drafts(),
          note: note || undefined,
        };
        const realNodes = [
          ...new Set(link.commands.flatMap(({ command }) => (command.kind === 'reach' ? command.name : []))),
        ];
        const fragment = encodeLink(link);
        return typeof fragment !== 'string'
          ? { kind: 'refused', problem: problems.tooLargeToShare(fragment.excess) }
          : { kind: 'done', value: { fragment, parts: partsOf(link, fragment.length), realNodes } };
      }),

    checkLink(text) {
      const decoded = decodeLink(text);
      return decoded.kind === 'link' ? undefined : problems.refusedLink(decoded);
    },

    openLink: (text) => open(decodeLink(text)),

    workToSave(focus, afresh) {
      const { driver, preparation } = session.stage;
      if (driver === undefined || preparation || driver.fault || driver.travel.isMoving || driver.run.isFrozen)
        return undefined;
      const { run, travel } = driver;
      const drafts = session.workshop.drafts();
      const signature = JSON.stringify([run.world, run.moment, travel.rewindCount, session.options, focus, drafts]);
      if (afresh) saved = undefined;
      if (signature === saved?.signature) return undefined;
      const link = { ...linkOf(driver, session.options, focus), drafts, isUntrusted: session.isUntrusted || undefined };
      const files = link.files.map(({ bytes }) => bytes);
      const areSame = saved?.files.length === files.length && saved.files.every((bytes, at) => bytes === files[at]);
      saved = { signature, files };
      const isEmpty = link.commands.length === 0 && drafts.length === 0;
      return { version: LINK_VERSION, header: headerOf(link), files: areSame ? undefined : files, isEmpty };
    },

    openSavedWork: (work) => open(decodeSavedWork(work), true),
  };
}
