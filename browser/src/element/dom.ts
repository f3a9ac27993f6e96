// Nothing here parses HTML, so every address and message stays text, and no CSP has anything to refuse.
import type { Phrase } from './messages';

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Node[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const written = new WeakMap<Element, string>();

/** Unchanged text is left alone, since a screen reader may announce each write. */
export function write(element: Element, parts: Phrase): void {
  if (written.get(element) === parts.join('')) return;
  written.set(element, parts.join(''));
  // `bdi` keeps an address in its own direction inside right-to-left text.
  const nodes = parts.map((part, index) => (index % 2 ? create('bdi', {}, new Text(part)) : part));
  element.replaceChildren(...nodes.filter(Boolean));
}

/** The `lang` that holds at an element, through any shadow roots around it. */
export function languageAt(element: Element): string {
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  return (
    element.closest('[lang]')?.getAttribute('lang') ??
    (host instanceof Element ? languageAt(host) : '')
  );
}

/** Whether an element's text is light. Its `outline-color` must hold the text's colour in Oklab, which starts with the lightness. */
export function hasLightText(element: Element): boolean {
  const [first = 0] = /[\d.]+/.exec(getComputedStyle(element).outlineColor) ?? [];
  // A browser with no Oklab gives the red of rgb().
  return (+first > 1 ? +first / 255 : +first) > 0.62;
}
