/** The role `alert` is kept for refusals and failures. A library's empty announcer speaks as well without it. */
export function demoteAlerts(selector: string): void {
  for (const element of document.querySelectorAll(selector)) {
    element.removeAttribute('role');
    element.setAttribute('aria-live', 'assertive');
  }
}
