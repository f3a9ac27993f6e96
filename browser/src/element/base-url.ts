/** build.js sets this in the copy that the module serves. Only there does the script's URL say where the routes are. */
declare const IS_SERVED: boolean;

export const DEFAULT_BASE_URL: string = IS_SERVED ? scriptFolder() : '/email-verification';

/** On the page's own origin it is a path, as pages write `base-url`, since storage keys contain it. */
function scriptFolder(): string {
  const { origin, pathname, href } = new URL('.', import.meta.url);
  return (origin === globalThis.origin ? pathname : href).slice(0, -1);
}
