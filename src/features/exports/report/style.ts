import { markup } from './html.js';

export const STYLE = markup`<style>
:root { color-scheme: light; --ink: #17212f; --soft: #566274; --line: #e1e6ec; --wash: #f5f7f9; }
.VERIFIED, .good { --tone: #17754a; --tint: #dff3e7; }
.IMPLEMENTED { --tone: #4fae7f; --tint: #e9f7ef; --word: #1d6b47; }
.CLAIMED, .WARNING { --tone: #e2a127; --tint: #fdf1d6; --word: #7d5400; }
.PLANNED, .INFO { --tone: #6f9fdb; --tint: #e5eefb; --word: #27548f; }
.UNPLANNED, .none { --tone: #b9c2cd; --tint: #eceff3; --word: #48535f; }
.FAILING, .ERROR { --tone: #c0362c; --tint: #fde5e2; }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { margin: 0 auto; max-width: 72rem; padding: 2.5rem 1.5rem; color: var(--ink); background: #fff;
  font: 15px/1.45 system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif; overflow-wrap: break-word; }
h1 { margin: .1rem 0 .3rem; font-size: 2.1rem; letter-spacing: -.02em; }
h2 { margin: 3rem 0 .2rem; font-size: 1.35rem; break-after: avoid; }
h3 { margin: 1.75rem 0 .5rem; font-size: 1rem; break-after: avoid; }
p { margin: .2rem 0 .8rem; }
small, .soft { color: var(--soft); }
small { display: block; font-size: .8rem; font-weight: 400; overflow-wrap: anywhere; }
.eyebrow, th { color: var(--soft); font-size: .72rem; font-weight: 600; letter-spacing: .06em; text-transform: uppercase; }
.tiles, .cards { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(13rem, 1fr)); margin-top: 1.5rem; }
.cards { grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); margin-top: 1rem; }
.tile, .card { border: 1px solid var(--line); border-radius: .6rem; padding: 1rem 1.1rem; break-inside: avoid; }
.tile { color: inherit; text-decoration: none; background: var(--wash); }
.tile strong { display: block; font-size: 2.1rem; line-height: 1.25; }
.card header { display: flex; gap: 1rem; justify-content: space-between; align-items: start; margin-bottom: .6rem; }
.card ul { margin: .6rem 0 0; padding-left: 1.1rem; font-size: .88rem; }
.card p { margin: .7rem 0 0; line-height: 1.9; }
.bar { display: flex; gap: 1px; height: .55rem; border-radius: .3rem; overflow: hidden; background: var(--line); }
.bar i { background: var(--tone); min-width: 2px; }
.whole .bar { height: 1.3rem; margin-top: 1rem; }
.legend { display: grid; gap: .5rem 1.5rem; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr)); margin: 1rem 0; padding: 0; list-style: none; }
.legend li { padding-left: .6rem; border-left: .3rem solid var(--tone); }
.tag { padding: .12rem .55rem; border-radius: 1rem; background: var(--tint); color: var(--word, var(--tone)); font-size: .78rem; font-weight: 600; white-space: nowrap; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; font-size: .88rem; }
th, td { padding: .45rem .6rem; border-top: 1px solid var(--line); text-align: left; vertical-align: top; overflow-wrap: anywhere; }
th { border-top: 0; }
th.narrow { width: 8rem; }
tr, summary { break-inside: avoid; }
details { border-top: 1px solid var(--line); }
details > table { margin-bottom: 1rem; background: var(--wash); border-radius: .4rem; }
summary { display: grid; grid-template-columns: .6rem minmax(0, 1fr) 26% 5.5rem 3rem; gap: .8rem; align-items: center; padding: .5rem .2rem; cursor: pointer; }
summary.plain { grid-template-columns: .6rem minmax(0, 1fr) auto; }
summary::before { content: ""; width: .4rem; height: .4rem; border: solid var(--soft); border-width: 0 2px 2px 0; rotate: -45deg; }
details[open] > summary::before { rotate: 45deg; }
summary:hover { background: var(--wash); }
.figure { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
footer { margin-top: 3rem; color: var(--soft); font-size: .8rem; }
@media (max-width: 40rem) { summary { grid-template-columns: .6rem minmax(0, 1fr) auto auto; } summary .bar { display: none; } th.narrow { width: 7rem; } }
@media print { body { max-width: none; padding: 0; font-size: 11px; } html { font-size: 12px; }
  .list::details-content { content-visibility: visible; } }
</style>`;
