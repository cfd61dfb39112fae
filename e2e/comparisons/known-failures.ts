/** The cases that still differ from real OTP, and why. One that starts to pass fails the run until it is struck off. */
export const KNOWN_FAILURES: Readonly<Record<string, string>> = {
  bif_census: 'The BIFs of tracing and of distribution, among others, are not implemented.',
  trace_calls: 'Tracing is not implemented.',
  trace_sessions: 'Tracing is not implemented.',
};
