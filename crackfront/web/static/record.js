// Record: the signals as logged, and the rates that follow from them. A drag zooms, excludes, or starts the hold.

import { COLOURS, LOG, marks, plain, plot } from "./plots.js";
import { ask, at, attempt, card, change, el, faultOf, fill, hint, number, page, testChooser, tests } from "./shared.js";

const TOOLS = {
  zoom: ["Zoom", "Drag across a plot to zoom in. Double-click to see the whole test again."],
  exclude: ["Exclude a span", "Drag across the span that you want left out, such as a power cut."],
  hold: ["Set the start of the hold", "Drag across the loading, and let go where the full load is reached. Zoom in first."],
};
const PANELS = [["displacement"], ["crack_length", "crack_extension", "potential"], ["force"], ["temperature"]];
let tool = "zoom";

/** One panel above another, on one axis of time. */
function stacked(count, range, axis) {
  const layout = { showlegend: false, annotations: [], xaxis: { title: { text: "Time in the record (h)" }, anchor: `y${count > 1 ? count : ""}`, zeroline: false, ...(range ? { range: [...range] } : { autorange: true }) } };
  for (let index = 0; index < count; index++) {
    const domain = [(count - 1 - index) / (count - 0.18), (count - 0.18 - index) / (count - 0.18)];
    const { title, ...rest } = axis(index);
    layout[`yaxis${index ? index + 1 : ""}`] = { domain, fixedrange: true, zeroline: false, ...rest };
    layout.annotations.push({ text: title, xref: "paper", yref: "paper", x: 0, xshift: 14, y: domain[1], xanchor: "left", yanchor: "bottom", showarrow: false });
  }
  return layout;
}

export async function recordScreen(main) {
  const index = page.test, test = tests()[index];
  if (!test) return fill(main, hint("The case has no crack growth record yet. Drop one under Files."));
  const [signals, rates] = ["signals", "rates"].map((id) => el("div", { class: "plot", id }));
  const [tools, choices, fault] = [el("span", { class: "offers" }), el("div", { class: "bar" }), el("div")];
  const spans = () => at([...test.address, "exclude"]) ?? [];
  const set = (key, value) => change({ address: [...test.address, key], value }).then(load);
  let range = null, view, latest = 0;

  async function load() {
    const turn = ++latest;
    const answer = await ask(`record/${index}${range ? `?from=${range[0]}&to=${range[1]}` : ""}`);
    if (turn === latest) await draw((view = answer));
  }

  async function draw() {
    const start = at([...test.address, "hold_start"]);
    const without = (span) => (spans().length > 1 ? spans().filter((other) => other !== span) : null);
    fill(tools, Object.entries(TOOLS).map(([name, [label]]) =>
      el("button", { id: name, "aria-pressed": String(name === tool), onclick: () => ((tool = name), draw()) }, label)));
    fill(choices, el("span", { class: "soft" }, TOOLS[tool][1]),
      el("span", { class: "push" }, view.hold_start != null && `The hold starts at ${number(view.hold_start)} h (green line).`),
      start !== undefined && el("button", { onclick: () => set("hold_start", null) }, "Let crackfront find the start"),
      spans().map((span) => el("button", { class: "span", title: "Use this span again", onclick: () => set("exclude", without(span)) }, `Excluded: ${span[0]} to ${span[1]} h ✕`)));
    fill(fault, view.fault && faultOf(view.fault));

    const upright = { yref: "paper", y0: 0, y1: 1 };
    const shapes = () => [
      ...spans().map(([x0, x1]) => ({ type: "rect", x0, x1, fillcolor: "#b3261e", opacity: 0.15, line: { width: 0 }, ...upright })),
      ...(view.hold_start == null ? [] : [{ type: "line", x0: view.hold_start, x1: view.hold_start, line: { color: "#009e73", dash: "dash" }, ...upright }]),
    ];
    const panels = PANELS.map((quantities) => view.signals.filter((each) => quantities.includes(each.quantity))).filter((own) => own.length);
    const traces = panels.flatMap((own, panel) => own.map(({ x, y }, order) =>
      ({ x, y, yaxis: `y${panel + 1}`, mode: x.length < 150 ? "lines+markers" : "lines", hoverinfo: "x+y", line: { color: COLOURS[order], width: 1.3 } })));
    const title = (panel) => panels[panel].map((each, order) => `<span style="color:${COLOURS[order]}">${plain(each.heading)}</span>`).join(", ");
    await plot(signals, traces, { ...stacked(panels.length, range, (panel) => ({ title: title(panel) })), shapes: shapes() });

    const found = view.rates ?? { time_h: [] };
    const kinds = [["da_dt_mm_per_h", "Crack growth rate da/dt (mm/h)"], ["total_rate_mm_per_h", "Displacement rate (mm/h)"]];
    const points = kinds.flatMap(([column], panel) => marks({
      name: column, colour: COLOURS[0], x: found.time_h, y: found[column], rows: [...found.time_h.keys()], yaxis: `y${panel + 1}`,
      reason: (row) => found.reason[row], label: (row) => `${found[column][row]?.toPrecision(4)} mm/h at ${number(found.time_h[row])} h`,
    }));
    await plot(rates, points, { ...stacked(2, range, (panel) => ({ title: kinds[panel][1], ...LOG })), shapes: shapes() });
  }

  /** To Plotly every drag is a zoom. With another tool, its span is taken and the view is put back. */
  function dragged(event) {
    const span = "xaxis.range[0]" in event && [event["xaxis.range[0]"], event["xaxis.range[1]"]];
    if (!span && !event["xaxis.autorange"]) return;
    if (!span || tool === "zoom") return (range = span || null), load();
    // To two or three figures of its length, which is as well as a pointer can be aimed.
    const digits = Math.min(12, Math.max(0, 2 - Math.floor(Math.log10(span[1] - span[0]))));
    const [from, to] = span.map((time) => Number(time.toFixed(digits)));
    return Promise.all([draw(), tool === "hold" ? set("hold_start", to) : set("exclude", [...spans(), [from, to]])]);
  }

  fill(main, el("div", { class: "bar" }, testChooser(), el("span", { class: "push soft" }, "A drag will"), tools), choices, fault, el("div", { class: "split" }, card("", signals), card("", rates)));
  await load();
  for (const each of [signals, rates]) each.on?.("plotly_relayout", (event) => attempt(() => dragged(event)));
}
