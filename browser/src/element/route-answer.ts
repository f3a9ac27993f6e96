// Long enough for a slow handler.
const ANSWER_WITHIN_MS = 10_000;
const PROOF_INVALID_STATUS = 400;

/**
 * Resolves once the app's route has probably answered a form that a script has just posted. A proof counts
 * as spent while the route's handler runs, so an earlier check would drop one that the handler then gives back.
 */
export function routeHasAnswered(): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, ANSWER_WITHIN_MS);
    // A browser that reports the status of the page's calls shows a refusal at once.
    const observer = new PerformanceObserver((list) => {
      const calls = list.getEntries() as PerformanceResourceTiming[];
      if (calls.some((call) => call.responseStatus === PROOF_INVALID_STATUS)) finish();
    });
    observer.observe({ type: 'resource' });

    function finish(): void {
      clearTimeout(timer);
      observer.disconnect();
      resolve();
    }
  });
}
