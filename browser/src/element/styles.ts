// Text and background are the page's own, and `light-dark` follows the page's `color-scheme`.
// So the element is dark where the page is, and never a dark box on a page that has no dark mode.
export const STYLES = `
:host { display: block; }
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
[part=root] {
  --accent: var(--email-verification-accent, var(--blue));
  --on-accent: var(--email-verification-on-accent, var(--paper));
  --error: var(--email-verification-error, var(--red));
  --success: var(--email-verification-success, var(--green));
  --border: var(--email-verification-border, #7b8698);
  --radius: var(--email-verification-radius, 8px);
  --blue: #2649c9; --paper: #fff; --red: #a81d2a; --green: #136636;
  line-height: 1.5;
  overflow-wrap: anywhere;
}
@supports (color: light-dark(red, red)) {
  [part=root] {
    --blue: light-dark(#2649c9, #93abff); --paper: light-dark(#fff, #0f131a);
    --red: light-dark(#a81d2a, #ff9aa2); --green: light-dark(#136636, #7fdca4);
  }
}
:lang(ko) { word-break: keep-all; }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
p { margin: 0; }
label { display: block; margin-bottom: 4px; font-weight: 600; }
input, button { min-height: 44px; border-radius: var(--radius); font: inherit; }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
input {
  width: 100%; padding: 8px 12px; border: 1px solid var(--border);
  background: var(--email-verification-field, transparent); color: inherit; font-size: max(16px, 1em);
}
input:focus-visible { outline-offset: -1px; }
input[aria-invalid=true] { border-color: var(--error); outline-color: var(--error); }
#code { font: 700 24px ui-monospace, Menlo, Consolas, monospace; letter-spacing: .2em; text-align: center; }
#code.long { padding-inline: 4px; font-size: 18px; letter-spacing: 0; }
button { cursor: pointer; }
[part~=primary] {
  width: 100%; margin-top: 12px; padding: 8px 16px; border: 1px solid transparent;
  background: var(--accent); color: var(--on-accent); font-weight: 600;
}
[part~=link] {
  padding: 0; border: 0; background: none; color: var(--accent);
  text-align: start; text-decoration: underline; text-underline-offset: 3px;
}
[part~=link][aria-disabled=true], :disabled [part~=link] { color: inherit; opacity: .75; text-decoration: none; cursor: default; }
[part~=primary][aria-disabled=true] { cursor: progress; }
[part~=primary][aria-disabled=true]::before {
  content: ''; display: inline-block; width: 1em; height: 1em; margin-inline-end: 8px; vertical-align: -2px;
  border: 2px solid; border-top-color: transparent; border-radius: 50%;
}
@media (prefers-reduced-motion: no-preference) {
  [part~=primary]::before { animation: spin 1s linear infinite; }
}
@keyframes spin { to { rotate: 1turn; } }
[part=hint] { margin-bottom: 12px; }
[part=hint] bdi, [part=done] bdi, [part=reference] bdi { font-weight: 600; }
[part=error] { color: var(--error); font-weight: 600; scroll-margin: 16px; }
[part=notice] { color: var(--success); }
[part=error]:not(:empty), [part=notice]:not(:empty) { margin-top: 8px; }
[part=facts], [part=actions] { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: 16px; font-size: .875em; font-variant-numeric: tabular-nums; }
[part=facts] { margin-top: 12px; }
[part=done] { display: flex; gap: 12px; padding: 10px 14px; border: 1px solid var(--success); border-radius: var(--radius); }
[part=done]:focus { outline: 0; }
[part=done]::before {
  content: ''; flex: none; width: 8px; height: 15px; margin: 2px 3px 0; rotate: 45deg;
  border: solid var(--success); border-width: 0 3px 3px 0;
}
`;
