import { type ComponentType, lazy } from 'react';
import { report } from '../store/notices.ts';

/** As React's `lazy`, which would take the whole page down if the code could not be fetched. */
export const lazily = <Props>(load: () => Promise<{ default: ComponentType<Props> }>): ComponentType<Props> =>
  lazy<ComponentType<Props>>(() =>
    load().catch(() => {
      report({
        title: 'Part of the page could not be fetched',
        detail: "Check the connection to the page's server, and reload. The site may also have been updated.",
      });
      return { default: () => null };
    }),
  );
