export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f5f6f8; --line: #d8dce2; --text: #1c2128; --quiet: #57606a; --lit: #fff1c2;
  --flaky: #c4262e; --brittle: #9a5b00; --meant: #0b66c2; --unproven: #626b76; --passes: #17753a;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161c; --panel: #1b212a; --line: #343c48; --text: #e4e9ef; --quiet: #9ba6b3; --lit: #433714;
    --flaky: #ff8580; --brittle: #e8b14a; --meant: #74b6ff; --unproven: #9ba6b3; --passes: #62d286;
  }
}
.flaky { --rank: var(--flaky); }
.brittle { --rank: var(--brittle); }
.meant { --rank: var(--meant); }
.unproven { --rank: var(--unproven); }
* { box-sizing: border-box; }
html { scroll-padding-top: 4rem; }
body { max-width: 72rem; margin: 0 auto; padding: 1.25rem 1.5rem 3rem; background: var(--page); color: var(--text);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
code, pre, .orders ol { font: 13px/1.5 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; }
button, input { font: inherit; }
button, summary { cursor: pointer; }
:focus-visible { outline: 2px solid var(--meant); outline-offset: 2px; }
h1 { margin: 0; font-size: 1.45rem; }
h1 small { display: block; color: var(--quiet); font-size: 0.85rem; }
h2 { margin: 1rem 0 0.5rem; color: var(--rank); font-size: 1.1rem; }
h2 small { margin-left: 0.4rem; color: var(--quiet); font-size: 0.85rem; font-weight: normal; }
h4 { margin: 0 0 0.25rem; font-size: 0.9rem; }
header p { margin: 0.2rem 0; color: var(--quiet); }
ul { max-height: 14rem; font-size: 0.87rem; margin: 0 0 0.75rem; padding-left: 1.2rem; overflow: auto; }
pre { margin: 0.25rem 0 0.75rem; padding: 0.4rem 0; border-radius: 6px; background: var(--panel); overflow: auto; tab-size: 2; }
pre i { display: inline-block; min-width: 3.5em; padding-right: 1em; color: var(--quiet); font-style: normal;
  text-align: right; user-select: none; }
mark { display: block; width: max-content; min-width: 100%; background: var(--lit); color: inherit; }
.failure { max-height: 11rem; padding: 0.4rem 0.75rem; white-space: pre-wrap; }
.problems { margin-top: 1rem; }
.problems summary { color: var(--brittle); font-weight: 600; }
.picture { width: 100%; margin: 1rem 0 0.75rem; border-collapse: collapse; table-layout: fixed; }
.picture caption { padding-bottom: 0.25rem; color: var(--quiet); font-size: 0.85rem; text-align: left; }
.picture tbody tr { height: 2.6rem; border-block: 1px solid var(--line); }
.picture th[scope='row'] { width: min(9.5rem, 26vw); color: var(--rank, var(--quiet)); text-align: left; }
.picture td { text-align: center; }
.picture td:nth-child(even) { background: var(--panel); }
.picture tfoot th { color: var(--quiet); font-size: 0.85rem; font-weight: normal; }
.bubble { --size: 1.6rem; min-width: var(--size); height: var(--size); padding: 0 0.2rem; border: 0; border-radius: 2rem;
  background: var(--rank); color: var(--page); font-size: 0.8rem; font-weight: 700; white-space: nowrap; }
.size-1 { --size: 1.85rem; }
.size-2 { --size: 2.1rem; }
.size-3 { --size: 2.35rem; }
.size-4 { --size: 2.6rem; }
.bubble[aria-pressed='true'] { box-shadow: 0 0 0 2px var(--page), 0 0 0 5px var(--text); }
.filter { position: sticky; top: 0; z-index: 1; display: flex; gap: 1rem; align-items: center; padding: 0.5rem 0;
  background: var(--page); }
.filter input { flex: 1; min-width: 0; padding: 0.4rem 0.6rem; border: 1px solid var(--quiet); border-radius: 6px;
  background: none; color: inherit; }
output { color: var(--quiet); white-space: nowrap; }
body:not(.scripted) :is(.filter, .command button) { display: none; }
.cause { margin-bottom: 0.4rem; padding: 0 0.9rem; border: 1px solid var(--line); border-left: 4px solid var(--rank);
  border-radius: 6px; content-visibility: auto; contain-intrinsic-size: auto 2.4rem; }
.cause[open] { padding-bottom: 0.6rem; }
.cause summary { padding: 0.45rem 0; outline-offset: -2px; }
.cause summary code { margin-right: 0.5rem; font-weight: 700; }
.cause summary span { color: var(--quiet); }
.cause p { margin: 0 0 0.75rem; }
.columns { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 0 1.5rem; }
.columns:has(> :last-child:empty) { grid-template-columns: minmax(0, 1fr); }
.path { margin: 0; padding-left: 1.2rem; }
.orders { display: grid; grid-template-columns: 1fr 1fr; gap: 0.75rem; margin-bottom: 0.75rem; }
.orders div { padding: 0.4rem 0.75rem; border-radius: 6px; background: var(--panel); }
.orders ol { margin: 0; padding-left: 1.8em; }
.passes h4 { color: var(--passes); }
.fails h4 { color: var(--flaky); }
.command { display: grid; grid-template-columns: 12rem minmax(0, 1fr) auto; gap: 0.5rem; align-items: baseline; padding: 0.12rem 0; }
.command span { color: var(--quiet); font-size: 0.9rem; }
.command button { min-width: 5rem; padding: 0.05rem 0.5rem; border: 1px solid var(--line); border-radius: 6px;
  background: var(--panel); color: inherit; font-size: 0.85rem; }
@media (max-width: 46rem) {
  .columns { grid-template-columns: minmax(0, 1fr); }
  .command { grid-template-columns: minmax(0, 1fr) auto; }
  .picture tfoot th { font-size: 0.7rem; }
  .command span { grid-column: 1 / -1; }
}
`;
