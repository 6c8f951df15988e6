// Files: taking them in, and showing how each was read.

import { folded, form } from "./form.js";
import { MARK, ask, at, change, el, faultOf, fill, findings, hint, number, page, svg, words } from "./shared.js";

let news = []; // of the last drop

async function send(file) {
  const address = `files?name=${encodeURIComponent(file.name)}`;
  if (file.size > page.setup.most_bytes) {
    throw { text: `${file.name} is over the limit of ${page.setup.most_bytes / 1e6} MB. Export fewer rows or columns.` };
  }
  await ask(address, "PUT", file).catch((fault) => {
    if (fault.status !== 409) throw fault;
    if (confirm(`${file.name} is in the folder already. Replace it?`)) return ask(`${address}&replace`, "PUT", file);
  });
}

/** `init` refuses a case that was edited, and a folder with no record. The cards then say what each file is. */
async function startCase(query = "") {
  try {
    news.push(findings((await ask(`init${query}`, "POST")).filter((each) => each.level === "warning")));
  } catch (fault) {
    if (query || fault.status !== 422) throw fault;
  }
  Object.assign(page, await ask("case"));
}

export async function receive(files) {
  news = [];
  for (const file of files.filter(({ name }) => !name.startsWith("."))) {
    await send(file).catch((fault) => news.push(faultOf(fault)));
  }
  await startCase();
}

/** The files of a drop, with those in any folders. */
export async function dropped(transfer) {
  const walk = async (entry) => {
    if (entry.isFile) return new Promise((resolve, reject) => entry.file(resolve, reject));
    const [reader, found] = [entry.createReader(), []];
    for (let some; (some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) found.push(...some);
    return Promise.all(found.map(walk));
  };
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const each = items.map((item) => (item.webkitGetAsEntry() ? walk(item.webkitGetAsEntry()) : item.getAsFile()));
  return (await Promise.all(each)).flat(99);
}

function picker(text, attributes) {
  const input = el("input", { type: "file", hidden: true, ...attributes, onchange: () => receive([...input.files]).then(page.redraw) });
  return [input, el("button", { onclick: () => input.click() }, text)];
}

function smallPlot({ x, y, x_label, y_label }) {
  const scale = (values, from, to) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return [number(low), number(high), (value) => from + ((to - from) * (value - low)) / (high - low || 1)];
  };
  const [[left, right, across], [bottom, top, up]] = [scale(x, 56, 392), scale(y, 100, 6)];
  const text = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor, "font-size": 11, fill: "#566573" }, words);
  return svg("svg", { class: "small", viewBox: "0 0 400 120", role: "img" },
    svg("path", { d: "M54 4V102H396", fill: "none", stroke: "#9fadb9" }),
    svg("polyline", { points: x.map((value, row) => `${across(value)},${up(y[row])}`).join(" "), fill: "none", stroke: "#0072b2", "stroke-width": 1.5 }),
    text(50, 12, "end", top), text(50, 102, "end", bottom), text(62, 12, "start", y_label),
    text(54, 116, "start", left), text(396, 116, "end", right), text(225, 116, "middle", x_label));
}

function columnTable(file, columns) {
  const set = (part, quantity, value) => change({ address: [...file.address, "read", part, quantity], value }).then(page.redraw);
  const row = ({ quantity, headings }) => {
    const [chosen, unit] = ["columns", "units"].map((part) => at([...file.address, "read", part, quantity]));
    const isChosen = chosen !== undefined && chosen !== MARK;
    const picked = file.headings.findIndex((heading, index) => chosen === index + 1 || chosen === heading);
    const now = headings.join(" and ") || "(none)";
    const menu = el("select", { "data-quantity": quantity, "aria-label": `Column of the ${words(quantity)}`, title: now,
        onchange: () => set("columns", quantity, Number(menu.value) || null) },
      isChosen && picked < 0 && el("option", { selected: true, disabled: true }, now),
      el("option", { value: 0 }, isChosen ? "Let crackfront find it" : now),
      file.headings.map((heading, index) => el("option", { value: index + 1, selected: index === picked }, `${index + 1}: ${heading}`)));
    const units = el("input", { value: unit === MARK ? "" : unit, placeholder: unit === MARK ? "needed" : "file's",
      "aria-label": `Unit of the ${words(quantity)}`, onchange: () => set("units", quantity, units.value.trim() || null) });
    return el("tr", {}, el("td", {}, words(quantity)), el("td", {}, menu), el("td", {}, units));
  };
  return el("table", {}, el("tr", {}, ["Read as", "Column", "Unit"].map((text) => el("th", {}, text))), columns.map(row));
}

function inUse(file) {
  const columns = file.columns ?? [];
  const isNear = (each) => file.fault || each.headings.length;
  const readKeys = page.setup.forms.material.keys.find((key) => key.name === "read").keys.filter((key) => !key.within.length);
  const curveKeys = page.setup.forms.material.keys.find((key) => key.name === "creep_curves").keys.filter((key) => key.unit);
  const options = { saved: page.redraw };
  return [
    file.columns && columnTable(file, columns.filter(isNear)),
    folded("More on how it is read",
      !columns.every(isNear) && columnTable(file, columns.filter((each) => !isNear(each))),
      file.address[1] === "creep_curves" && form(curveKeys, file.address, options),
      form(readKeys, [...file.address, "read"], options),
      file.notes?.map(hint)),
  ];
}

function notInUse(file) {
  const kinds = el("select", { "aria-label": "What the file is" },
    page.setup.kinds.map((kind) => el("option", { selected: kind === file.kind }, kind)));
  const use = () => ask("use", "POST", { name: file.name, kind: kinds.value }).then(page.redraw);
  return [
    file.columns?.filter((each) => each.headings.length).map((each) => hint(`${words(each.quantity)}: ${each.headings.join(", ")}`)),
    el("p", {}, el("strong", {}, "This file is not used.")),
    el("div", { class: "bar" }, "It is a", kinds, el("button", { class: "use", onclick: use }, "Use it")),
  ];
}

function fileCard(file) {
  const leaveOut = () => confirm(`Take ${file.name} and its settings out of the case? The file stays in the folder.`)
    && change({ address: file.entry, value: null }).then(page.redraw);
  return el("section", { class: "card", "data-file": file.name },
    el("div", { class: "bar" }, el("h2", {}, file.name), file.kind && el("span", { class: "kind" }, file.kind),
      file.address && el("button", { class: "push", onclick: leaveOut }, "Leave out")),
    file.fault && faultOf(file.fault),
    file.warnings?.map((text) => el("p", { class: "warning" }, text)),
    file.plot?.x.length > 0 && smallPlot(file.plot),
    file.address ? inUse(file) : notInUse(file));
}

export async function filesScreen(main) {
  if (!page.exists) await startCase();
  const files = await ask("files").catch((fault) => (news = [faultOf(fault)], []));
  const again = () => confirm("Write a new case from the files? Your changes so far are set aside in a numbered copy of case.toml.")
    && ((news = []), startCase("?again").then(page.redraw));
  const attention = (file) => (file.fault ? 0 : file.address ? 2 : 1);
  fill(main,
    el("div", { class: files.length ? "drop" : "drop empty" },
      el("h2", {}, "Drop your files, or their folder, here"),
      hint(files.length
        ? "Check below that each column was read as the right quantity. Then go on to step 2."
        : `Give the crack growth records, a tensile test and some creep curves, as the machines saved them.\nText files and workbooks will do, up to ${page.setup.most_bytes / 1e6} MB each. They are copied to the folder named above, and stay on this computer.`),
      el("div", { class: "bar" }, picker("Choose files", { multiple: true, id: "choose" }), picker("Choose a folder", { webkitdirectory: true }),
        page.exists && el("button", { onclick: again }, "Start the case again"))),
    news,
    files.length > 0 && !page.exists && el("p", { class: "warning" }, "There is no crack growth record yet. It needs columns of time, displacement, and crack length or potential drop."),
    el("div", { class: "files" }, files.sort((a, b) => attention(a) - attention(b)).map(fileCard)));
}
