// Plots that zoom, by Plotly. It is large, so it loads with the first of them.

import { el } from "./shared.js";

export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
export const LOG = { type: "log", tickformat: "~g", dtick: "D2", gridcolor: "#e6ebef" };
const CONFIG = { responsive: true, displaylogo: false, showTips: false, showAxisDragHandles: false, doubleClick: "autosize", modeBarButtons: [["toImage", "autoScale2d"]] };
let library;

/** Plotly reads tags and templates in its labels. */
export const plain = (text) => String(text).replace(/[&<>%]/g, (letter) => `&#${letter.charCodeAt(0)};`);

export async function plot(element, traces, layout) {
  library ??= new Promise((resolve, reject) =>
    document.head.append(Object.assign(el("script", { src: "plotly.js" }), { onload: resolve, onerror: reject })));
  await library;
  const common = { margin: { l: 70, r: 15, t: 25, b: 45 }, font: { family: "system-ui, sans-serif" }, hovermode: "closest" };
  if (element.isConnected) await Plotly.react(element, traces, { ...common, ...layout }, CONFIG);
}

/** Filled marks for the rows without a reason, and crosses for those with one, which the pointer shows. */
export function marks({ name, colour, x, y, rows, reason, label, ...rest }) {
  return [false, true].map((isFaulty) => {
    const own = rows.filter((row) => Boolean(reason(row)) === isFaulty);
    return {
      name: plain(name) + (isFaulty ? ", not valid" : ""),
      mode: "markers",
      x: own.map((row) => x[row]),
      y: own.map((row) => y[row]),
      text: own.map((row) => plain(label(row)) + (isFaulty ? `<br>Not valid: ${plain(reason(row)).replaceAll("; ", ";<br>")}` : "")),
      hoverinfo: "text",
      marker: { color: colour, size: isFaulty ? 10 : 7, symbol: isFaulty ? "x-thin-open" : "circle", line: { width: isFaulty ? 2 : 0 } },
      ...rest,
    };
  });
}
