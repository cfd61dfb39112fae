import { useLayoutEffect, useRef } from 'react';

const SLACK_PIXELS = 24;

/** Keeps a scrolling element at its end as its only child grows, unless the user has scrolled away. */
export function useStickToEnd() {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = ref.current as HTMLDivElement;
    let isStuck = true;
    let lastTop = 0;
    const onScroll = () => {
      const isAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < SLACK_PIXELS;
      if (isAtEnd || element.scrollTop < lastTop) isStuck = isAtEnd;
      lastTop = element.scrollTop;
    };
    const observer = new ResizeObserver(() => {
      if (isStuck) element.scrollTop = element.scrollHeight;
    });
    observer.observe(element);
    observer.observe(element.firstElementChild as Element);
    element.addEventListener('scroll', onScroll);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', onScroll);
    };
  }, []);
  return ref;
}
