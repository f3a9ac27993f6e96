// Text and background are the page's own. The view sets `.dark` where that text is light, so the
// accents suit a dark page whether or not it declares a `color-scheme`.
export const STYLES = `
:host { display: block; }
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
[part=root] {
  --accent: var(--email-verification-accent, var(--blue));
  --on-accent: var(--email-verification-on-accent, var(--paper));
  --error: var(--email-verification-error, var(--red));
  --success: var(--email-verification-success, var(--green));
  --border: var(--email-verification-border, #848d9c);
  --radius: var(--email-verification-radius, 8px);
  --field: var(--email-verification-field, transparent);
  --blue: #2649c9; --paper: #fff; --red: #a81d2a; --green: #136636; --ring: var(--accent);
  min-width: 0; margin: 0; padding: 0; border: 0; line-height: 1.5; overflow-wrap: anywhere;
  outline-color: color-mix(in oklab, currentColor, currentColor);
}
[part=root].dark { --blue: #a5b8ff; --paper: #0f131a; --red: #ffa6ad; --green: #7fdca4; }
@supports (color: oklch(from red l c h)) {
  [part=root][role] { --paper: oklch(from var(--accent) clamp(0, (.6 - l) * 999, 1) 0 0); }
}
:lang(ko) { word-break: keep-all; }
p { margin: 0; }
label { display: block; margin-bottom: 6px; font-size: .875em; font-weight: 600; }
input, button { min-height: 44px; border-radius: var(--radius); font: inherit; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
input, [part~=slot] { border: 1px solid var(--border); background: var(--field); }
input { display: block; width: 100%; padding: 8px 12px; color: inherit; font-size: max(16px, 1em); }
input:read-only, [part=link-code] { background: #8882; }
[aria-invalid=true], [aria-invalid=true] + * { --border: var(--error); --ring: var(--error); }
input:focus-visible, [part~=active-slot] {
  outline: 2px solid var(--ring); outline-offset: -2px;
  box-shadow: 0 0 0 3px color-mix(in srgb, var(--ring) 20%, transparent);
}
#field { position: relative; max-width: 480px; font-size: 24px; font-weight: 600; }
#field.long { font-size: 18px; }
#code { height: 2.3em; text-align: center; }
[part=slots] { display: none; position: absolute; inset: 0; gap: 8px; pointer-events: none; }
.long [part=slots] { gap: 3px; }
[part~=slot] { display: grid; flex: 1; min-width: 0; place-items: center; border-radius: min(var(--radius), 12px); }
.long [part~=slot] { border-radius: min(var(--radius), 5px); }
[part~=active-slot]:empty::after { content: ''; height: 1em; border-left: 2px solid; }
@media (forced-colors: none) {
  .slotted [part=slots] { display: flex; }
  .slotted #code {
    border-color: transparent; outline: 0; background: none; box-shadow: none; opacity: .02;
    caret-color: transparent; -webkit-text-fill-color: transparent;
  }
}
button { cursor: pointer; }
[part~=primary] {
  width: 100%; margin-top: 16px; padding: 8px 16px; border: 1px solid transparent;
  background: var(--accent); color: var(--on-accent); font-weight: 600; box-shadow: 0 1px 2px #0003;
}
[part~=primary]:hover { filter: brightness(1.08); }
[part~=link] { padding: 0; border: 0; background: none; color: var(--accent); font-weight: 500; text-align: start; }
[part~=link]:hover { text-decoration: underline; }
[part~=link][aria-disabled=true], :disabled [part~=link] { color: inherit; filter: grayscale(1); font-weight: inherit; text-decoration: none; cursor: default; }
:disabled [part~=primary], :disabled #email, :disabled #field { opacity: .6; cursor: default; }
[part~=primary][aria-disabled=true] { cursor: progress; }
[part~=primary][aria-disabled=true]::before {
  content: ''; display: inline-block; width: 1em; height: 1em; margin-inline-end: 8px; vertical-align: -2px;
  border: 2px solid; border-top-color: transparent; border-radius: 50%;
}
@media (prefers-reduced-motion: no-preference) {
  [part~=primary]::before { animation: spin 1s linear infinite; }
}
@keyframes spin { to { rotate: 1turn; } }
p bdi { font-weight: 600; }
[part=error] { color: var(--error); scroll-margin: 16px; }
[part=notice] { color: var(--success); }
[part=error]:not(:empty), [part=notice]:not(:empty) { margin-top: 8px; }
[part=actions], #caption { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: 16px; font-variant-numeric: tabular-nums; }
[part=facts] { margin: 2px 0 16px; }
[part=facts], [part=expiry], [part=actions], [part=error], [part=notice], [part=spam-hint], [part=link-warning], :not([part=actions]) > [part~=link] { font-size: .875em; }
[part=spam-hint]:not(:empty) { padding: 8px 12px; border-radius: var(--radius); background: #8882; }
[part=link-code] { margin: 12px 0; padding: 12px 0; border-radius: var(--radius); font-size: 26px; font-weight: 600; letter-spacing: .15em; text-align: center; user-select: all; }
[part=link-warning] { font-weight: 600; }
[part=link-step]:not([hidden]) ~ * { margin-top: 16px; padding-top: 16px; border-top: 1px solid var(--border); }
[part=done] {
  display: flex; gap: 12px; padding: 10px 14px; border: 1px solid var(--success); border-radius: var(--radius);
  background: color-mix(in srgb, var(--success) 7%, transparent);
}
[part=done]:focus { outline: 0; }
[part=done]::before {
  content: ''; flex: none; width: 7px; height: 14px; margin: 3px 3px 0; rotate: 45deg;
  border: solid var(--success); border-width: 0 2px 2px 0;
}
`;
