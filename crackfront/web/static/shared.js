// What every screen uses: the case, requests, and elements. Text only ever enters the page as text.

export const page = { setup: null, exists: false, tables: {}, test: 0, job: {}, redraw: null, saving: Promise.resolve() };
export const MARK = "<fill in>";

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), (event) => attempt(() => value(event)));
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export const present = (children) => children.flat(9).filter((child) => child || child === 0);
export const el = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const fill = (element, ...children) => element.replaceChildren(...present(children));
export const card = (title, ...children) => el("section", { class: "card" }, title && el("h2", {}, title), children);
export const faultOf = (fault) => el("p", { class: "fault" }, fault.text ?? String(fault));
export const hint = (text) => el("p", { class: "soft" }, text);
export const words = (name) => (name.length > 2 ? name[0].toUpperCase() + name.slice(1) : name).replaceAll("_", " ");
export const at = (address) => address.reduce((value, key) => (typeof value === "object" ? value?.[key] : undefined), page.tables);
export const number = (value) => String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));

let waiting = 0;

/** Run what the user asked for. The page shows that it is busy meanwhile, and any refusal afterwards. */
export async function attempt(action) {
  const outcome = action();
  if (!(outcome instanceof Promise)) return;
  document.body.classList.toggle("busy", ++waiting > 0);
  try {
    await outcome;
  } catch (fault) {
    fill(document.querySelector("#faults"), faultOf(fault));
    scrollTo(0, 0);
  } finally {
    document.body.classList.toggle("busy", --waiting > 0);
  }
}

/** Throws a refusal as { text, short, place, status }. */
export async function ask(address, method = "GET", content = undefined) {
  const options = content instanceof Blob
    ? { method, body: content }
    : { method, body: JSON.stringify(content), headers: { "Content-Type": "application/json" } };
  const response = await fetch(address, options).catch(() => {
    throw { text: "crackfront has stopped. Your work is saved. Start `crackfront serve` again, and open its new address." };
  });
  if (response.ok) return response.json();
  const isOurs = response.headers.get("Content-Type") === "application/json";
  throw { ...(isOurs ? await response.json() : { text: await response.text() }), status: response.status };
}

/** Each change has an address, and a value or a text to be parsed. A value of null removes the key. */
export async function change(...changes) {
  const saved = page.saving.then(() => ask("case", "POST", changes)).then((answer) => Object.assign(page, answer));
  page.saving = saved.catch(() => {}); // changes arrive in the order in which they were made
  await saved;
}

export function tests() {
  const given = page.tables.test ?? [];
  const addresses = Array.isArray(given) ? given.map((_, index) => ["test", index]) : [["test"]];
  return addresses.map((address) => ({ address, name: String(at(address).name ?? at(address).record) }));
}

export function testChooser() {
  const choose = (index) => ((page.test = index), page.redraw());
  return tests().map(({ name }, index) =>
    el("button", { "aria-pressed": String(index === page.test), onclick: () => choose(index) }, name));
}

export function table(rows) {
  const cell = (value) => el("td", {}, typeof value === "number" ? number(value) : (value ?? "-"));
  return rows.length > 0 && el("table", {},
    el("tr", {}, Object.keys(rows[0]).map((heading) => el("th", {}, heading))),
    rows.map((row) => el("tr", {}, Object.values(row).map(cell))));
}

export function findings(list) {
  const of = (level) => list.filter((each) => each.level === level);
  return [
    of("warning").map((each) => el("p", { class: "warning" }, `Warning: ${each.text}`)),
    of("note").length > 0 && el("details", {}, el("summary", {}, "Notes"), of("note").map((each) => hint(each.text))),
  ];
}
