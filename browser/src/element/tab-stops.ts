// A dialog's focus trap, such as Radix's, cannot see into a shadow root. It takes the element for one tab stop.

/** The nodes under `root` that Tab reaches, in order. */
export function tabStopsIn(root: ParentNode): HTMLElement[] {
  return Array.from(root.querySelectorAll<HTMLElement>('input:enabled, button:enabled')).filter(
    (node) => !node.closest('[hidden]'),
  );
}

/** Where a trap that wraps round must enter `root`, if it is handling `tab` right now. */
export function entryStop(
  root: ParentNode,
  tab: KeyboardEvent | undefined,
): HTMLElement | undefined {
  if (!tab || tab.eventPhase === Event.NONE) return undefined;
  return tabStopsIn(root).at(tab.shiftKey ? -1 : 0);
}

/** Hides from a trap each Tab that stays under `root`, which the trap could take for leaving the dialog. */
export function stopInnerTabs(root: HTMLElement): void {
  root.addEventListener('keydown', (event) => {
    if (event.key !== 'Tab') return;
    const side = event.shiftKey
      ? Node.DOCUMENT_POSITION_PRECEDING
      : Node.DOCUMENT_POSITION_FOLLOWING;
    const isNext = (stop: Element): number =>
      (event.target as Node).compareDocumentPosition(stop) & side;
    if (tabStopsIn(root).some(isNext)) event.stopPropagation();
  });
}
