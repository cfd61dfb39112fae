// The Content-Security-Policy, as docs/security.md explains it. The build writes the page's into index.html.

/** Monaco and the docking library make their own styles. A session file may be on any site. */
export const PAGE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self' data:",
  "manifest-src 'self'",
  "connect-src 'self' https: http:",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** A worker takes its policy from the headers of its script, and never from the page. */
const WORKER_POLICY = "default-src 'none'; script-src 'self' 'unsafe-eval'; worker-src 'none'; connect-src 'self'";

const SESSION_WORKER = /^\/assets\/worker-[\w-]+\.js$/;

/** Only a header can forbid framing. */
export const policyFor = (path: string): string =>
  SESSION_WORKER.test(path) ? WORKER_POLICY : `${PAGE_POLICY}; frame-ancestors 'none'`;
