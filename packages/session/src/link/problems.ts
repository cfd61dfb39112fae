// Why a link cannot be made or read, in the user's words.
import type { Problem } from '../api.ts';
import type { LinkRefusal } from './codec.ts';
import { LINK_VERSION } from './format.ts';

export function refusedLink(refusal: LinkRefusal): Problem {
  const askAgain = 'Copy the whole link again, or ask for a new one.';
  switch (refusal.kind) {
    case 'notALink':
      return { title: 'This link is damaged', detail: `What follows its # is not a Beamscope session. ${askAgain}` };
    case 'cutShort':
      return {
        title: 'This link is damaged: it was cut short',
        detail: `Chat and mail programs cut long links. ${askAgain}`,
      };
    case 'damaged':
      return { title: 'This link is damaged', detail: `Some of its characters have changed on the way. ${askAgain}` };
    case 'tooLarge':
      return {
        title: 'This link is too large',
        detail: `It holds ${refusal.excess}. Ask for a smaller one.`,
      };
    case 'fromLaterVersion':
      return {
        title: 'This link is from a later version of Beamscope',
        detail: `It has format ${refusal.version}, and this version reads up to ${LINK_VERSION}. Update Beamscope, or open the link where it was made.`,
      };
  }
}

export const tooLargeToShare = (excess: string): Problem => ({
  title: 'This session is too large for a link',
  detail: `It holds ${excess}. Start a new session with only what you want to show.`,
});
