let haveRun: Promise<void> | undefined;

/** Resolves once the page's module scripts and `DOMContentLoaded` handlers have run. */
export function pageScriptsHaveRun(): Promise<void> {
  haveRun ??= new Promise((resolve) => {
    // In a task of its own, since microtasks run between one handler and the next.
    const finish = (): void => void setTimeout(resolve);
    // `readyState` is "interactive" both before and after the event.
    const [navigation] = performance.getEntriesByType(
      'navigation',
    ) as PerformanceNavigationTiming[];
    if (document.readyState === 'complete' || navigation?.domContentLoadedEventStart) finish();
    // `load` is for a browser that keeps no such timing.
    for (const type of ['DOMContentLoaded', 'load']) {
      addEventListener(type, finish, { capture: true, once: true });
    }
  });
  return haveRun;
}
