// The three screens that run a command: Result, Compare fits and Plan a test.

import { field, folded, showFaults, tableForm } from "./form.js";
import { COLOURS, LOG, marks, plot } from "./plots.js";
import { ask, attempt, card, el, faultOf, fill, findings, hint, number, page, table } from "./shared.js";

const DOING = { ccg: "Evaluating the tests", study: "Comparing the fits", predict: "Planning the test" };
let timer, onEnd;

/** Show the run in progress above every screen, until it ends. */
export async function watchJob() {
  clearTimeout(timer);
  const [wasRunning, bar] = [page.job.state === "running", document.querySelector("#job")];
  const job = (page.job = await ask("job"));
  if (job.state !== "running") {
    fill(bar);
    return wasRunning && attempt(() => onEnd?.());
  }
  if (!bar.firstChild) {
    fill(bar, el("strong", {}, DOING[job.command]), el("progress"),
      el("button", { id: "cancel", onclick: () => ask("job", "DELETE").then(watchJob) }, "Cancel"), el("span"));
  }
  const progress = bar.querySelector("progress");
  job.share > 0 && job.share < 1 ? (progress.value = job.share) : progress.removeAttribute("value");
  bar.lastChild.textContent = `${Math.round(job.seconds)} s. ${job.text}`;
  timer = setTimeout(() => watchJob().catch((fault) => fill(bar, faultOf(fault))), 700);
}

/** `settings` makes the form, and `show` draws a result into an element. */
async function runScreen(main, { command, verb, about, downloads, settings, show, isPossible = true }) {
  const [buttons, notices, result] = [el("div", { class: "bar" }), el("div"), el("div", { id: "result" })];
  const [start, offers] = [el("button", { id: "run", class: "primary", onclick: () => run() }, verb), el("span", { class: "offers" })];
  const toSettings = command === "ccg" && el("button", { onclick: () => main.lastChild.scrollIntoView() }, "Settings ↓");
  let shownDigest;
  fill(buttons, start, offers);

  async function run(query = "") {
    await page.saving; // of the field that this click has just left
    if (main.querySelector(".unsaved")) throw { text: "A field marked in red below was not saved. Correct it first." };
    if (command !== "study" && (await showFaults(command)).length) return;
    page.job = await ask(`job/${command}${query}`, "POST");
    await Promise.all([watchJob(), refresh()]);
  }

  async function refresh() {
    const [view, job] = [await ask(`result/${command}`), page.job.command === command ? page.job : {}];
    const link = ([address, text]) => el("a", { class: "button", href: `download/${address}`, download: true }, text);
    const links = Object.entries(downloads).map(([name, text]) => [`${command}/${name}`, text]);
    start.disabled = page.job.state === "running" || !isPossible;
    fill(offers, view ? [toSettings, el("span", { class: "push soft" }, "Download"), [...links, ["case.toml", "The case (TOML)"]].map(link)] : el("span", { class: "soft" }, about));
    fill(notices,
      job.state === "cancelled" && el("p", { class: "warning" }, "The calculation was cancelled."),
      job.state === "failed" && faultOf(job.fault),
      job.may_overwrite && el("button", { onclick: () => run("?overwrite") }, "Replace it, and run again"),
      view && !view.is_current && el("p", { class: "warning", id: "stale" }, `The case or its files have changed since this result and its downloads were made. Press "${verb}" to renew them.`));
    result.classList.toggle("stale", Boolean(view && !view.is_current));
    if (view && view.digest !== shownDigest) await show(result, view);
    shownDigest = view?.digest;
  }

  const saved = () => Promise.all([command !== "study" && showFaults(command), refresh()]);
  fill(main, settings({ saved }, buttons, notices, result));
  onEnd = () => main.isConnected && refresh();
  await Promise.all([command === "ccg" && showFaults(command), refresh()]);
}

function growthPlot(element, rates, { column, title, valid, reason, line }) {
  const [x, y] = [rates[column], rates.da_dt_mm_per_h];
  const traces = [...new Set(rates.specimen)].flatMap((name, index) => marks({
    name, colour: COLOURS[index % COLOURS.length], x, y, rows: [...x.keys()].filter((row) => rates.specimen[row] === name),
    reason: (row) => !rates[valid][row] && rates[reason][row],
    label: (row) => `${name} at ${number(rates.time_h[row])} h: ${x[row]?.toPrecision(4)}, ${y[row]?.toPrecision(4)} mm/h`,
  }));
  const fitted = x.filter((_, row) => rates[valid][row]).sort((a, b) => a - b);
  const ends = [fitted[0], fitted.at(-1)];
  if (line) traces.push({ name: "The law", mode: "lines", x: ends, y: ends.map(line), line: { color: "#1c2733", width: 1.5 }, hoverinfo: "skip" });
  return plot(element, traces, { xaxis: { ...LOG, title: { text: title } }, yaxis: { ...LOG, title: { text: "da/dt (mm/h)" } }, legend: { x: 0.02, y: 0.98 } });
}

async function showGrowth(element, view) {
  const { law, k_law, rates } = view;
  const [byCStar, byK] = ["growth", "growth-k"].map((id) => el("div", { class: "plot", id }));
  const hidden = rates.da_dt_mm_per_h.filter((rate, row) => !(rate > 0 && rates.c_star_N_per_mm_h[row] > 0)).length;
  const specimens = view.specimens.map((each) =>
    ({ Test: each.specimen, Valid: each.valid ? "yes" : "no", Rows: each.rows, "Valid for C*": each.valid_rows, "Initiation (h)": each.initiation_time_h }));
  fill(element, el("div", { class: "split" },
    card("", byCStar, hint(`A cross is a row that is not valid. Point at it to see why.${hidden ? ` ${hidden} row(s) have no positive rate or C*, and cannot be drawn.` : ""}`), k_law && byK),
    card("", view.laws.map((text) => el("p", { class: "law" }, text)), findings(view.findings), table(specimens),
      view.paragraphs.filter((text) => !view.laws.some((own) => text.includes(own))).map((text) => el("p", {}, text)))));
  await growthPlot(byCStar, rates, { column: "c_star_N_per_mm_h", title: "C* (N/(mm h))", valid: "valid", reason: "reason", line: law && ((x) => law.D_mm_per_h * x ** law.phi) });
  if (k_law) await growthPlot(byK, rates, { column: "k_MPa_sqrt_m", title: "K (MPa √m)", valid: "valid_k", reason: "reason_k", line: (x) => k_law.A * x ** k_law.m });
}

export const resultScreen = (main) => runScreen(main, {
  command: "ccg",
  verb: "Evaluate the tests",
  about: 'This gives da/dt against C*, the growth law and the report. With "Best by" set to replay it takes about ten seconds for each test, and with table less.',
  downloads: { "report.pdf": "The report (PDF)", "results.xlsx": "The workbook (Excel)" },
  settings: (options, ...parts) => [parts, card("How the tests are evaluated", tableForm("ccg", options, ["best_by", "rate_method"]),
    folded("Plane or 3D", stateField(options)), folded("Your laboratory's uncertainties", tableForm("uncertainty", options)), folded("Mesh", tableForm("mesh", options)))],
  show: showGrowth,
});

const keyOf = (name, key) => page.setup.forms[name].keys.find((each) => each.name === key);
const stateField = (options) => field(keyOf("analysis", "state"), ["analysis", "state"], options);

export const studyScreen = (main) => runScreen(main, {
  command: "study",
  verb: "Compare the fits",
  isPossible: page.setup.has_fe,
  about: page.setup.has_fe
    ? "This solves the specimen with the measured tensile curve and with each Ramberg-Osgood fit, and ranks the fits."
    : "This needs the finite elements, which are not installed on this computer. The other screens work without them.",
  downloads: { "report.html": "The report (HTML)" },
  settings: (options, ...parts) => [parts, card("What is compared",
    hint("The specimen has the shared sizes of step 2. Any that are missing there are filled in from the first test. The state and the mesh also apply to step 4."),
    stateField(options), field(keyOf("analysis", "load_ratios"), ["analysis", "load_ratios"], options),
    tableForm("study", options, ["fits"]), folded("Mesh", tableForm("mesh", options, ["density"])))],
  show: (element, view) => fill(element, view.variants.map((variant, index) => el("div", { class: "split" },
    card(`The plastic zone at ${number(variant.load)} N`,
      variant.picture ? el("img", { src: variant.picture, alt: "The plastic zone" }) : hint("No picture could be drawn. The notes say why.")),
    card(variant.name, el("p", { class: "law" }, variant.verdict), table(variant.ranking),
      hint("Each fit's largest error in percent, by finite elements (FE) and by the GE/EPRI estimate."), index === 0 && findings(view.findings))))),
});

export const predictScreen = (main) => runScreen(main, {
  command: "predict",
  verb: "Find the load",
  about: "The growth law is fitted to your tests, unless you give one.",
  downloads: { "report.html": "The report (HTML)" },
  settings: (options, ...parts) => {
    const others = page.setup.forms.predict.keys.filter((key) => !["life", "load"].includes(key.name));
    const alone = { ...options, also: () => [{ address: ["predict", "load"], value: null }] };
    return [card("How long should the next test last?", field(keyOf("predict", "life"), ["predict", "life"], alone),
      hint("The specimen has the shared sizes of step 2, and those of the first test where these are missing."),
      folded("More settings", others.map((key) => field(key, ["predict", key.name], options)), folded("Growth law", tableForm("growth", options)))), parts];
  },
  show: (element, view) => {
    const history = el("div", { class: "plot low" });
    fill(element, el("div", { class: "split" },
      card("", el("p", { class: "law", id: "load" }, `Load: ${number(view.load)} N${view.life ? `, for a life of ${number(view.life)} h` : ""}`),
        findings(view.findings), view.paragraphs.map((text) => el("p", {}, text))),
      card("The predicted crack", history)));
    return plot(history, [{ x: view.history.time_h, y: view.history.crack_length_mm, mode: "lines" }],
      { xaxis: { title: { text: "Time (h)" } }, yaxis: { title: { text: "Crack length (mm)" } } });
  },
});
