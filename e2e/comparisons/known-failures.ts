/** The cases that still differ from real OTP, and why. One that starts to pass fails the run until it is struck off. */
export const KNOWN_FAILURES: Readonly<Record<string, string>> = {};
