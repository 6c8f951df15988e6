// Forms, built from the keys that the case's models describe. Each field saves itself when it is left.

import { MARK, ask, at, change, el, faultOf, fill, page, present, tests, words } from "./shared.js";

const placeOf = (address) => address.map((part) => (typeof part === "number" ? `[${part + 1}]` : `.${part}`)).join("").slice(1);

function asToml(value) {
  if (Array.isArray(value)) return `[${value.map(asToml).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  return `{ ${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)} = ${asToml(item)}`).join(", ")} }`;
}

const label = (choice) => page.setup.labels[choice] ?? { true: "yes", false: "no" }[choice] ?? choice.replaceAll("_", " ");
const shown = (value) => (value == null || value === MARK ? "" : typeof value === "string" ? value : asToml(value));

/** What was typed, as a change: a value where it is plain text, and else a text for the server to parse. */
function typed(key, text) {
  if (text === "") return { value: null };
  if (key.within[0] === "list" && key.kinds.join() === "text" && !text.startsWith('["')) return { value: [text] };
  if (key.within[0] === "list" && key.choices.length) return { value: text.match(/[\w-]+/g) };
  const isList = key.within[0] === "list" || (key.kinds.includes("nine readings") && text.includes(", "));
  if (isList) return { text: text.startsWith("[") ? text : `[${text}]` };
  if (key.within.length) return { text };
  const isText = key.kinds.includes("text or number") ? !/^\d+$/.test(text) : key.kinds.some((kind) => ["text", "file"].includes(kind));
  return isText || key.choices.includes(text) ? { value: text } : { text };
}

/** `options.saved` follows each change. `options.inherited` holds the values that stand where none is given. */
export function field(key, address, options) {
  const given = at(address);
  const value = shown(key.kinds.join() === "text" && Array.isArray(given) && given.length === 1 ? given[0] : given);
  const fallback = shown(options.inherited?.[key.name] ?? key.default) || key.default_in_words.replaceAll("`", "");
  const choices = key.kinds.join() === "true or false" ? ["true", "false"] : key.kinds.length || key.within.length ? [] : key.choices;
  const save = async () => {
    row.querySelector(".fault")?.remove();
    try {
      await change({ address, ...typed(key, input.value.trim()) }, ...(options.also?.(key) ?? []));
    } catch (fault) {
      return row.append(el("p", { class: "fault unsaved" }, fault.short ?? fault.text));
    }
    await options.saved();
  };
  const input = choices.length
    ? el("select", { onchange: save }, [...new Set(["", ...choices, value])].map((choice) =>
        el("option", { value: choice, selected: choice === value }, choice ? label(choice) : fallback && `default: ${label(fallback)}`)))
    : el("input", { value, placeholder: fallback, onchange: save, spellcheck: "false" });
  const unit = key.unit && key.unit !== "-" ? ` (${key.unit})` : "";
  const help = (key.description + (key.default_in_words ? ` Default: ${key.default_in_words}.` : "")).replaceAll("`", "");
  const row = el("label", { class: "field", "data-place": placeOf(address) },
    el("span", {}, words(key.name) + unit), input, el("small", { title: help }, help));
  return row;
}

/** The keys that have a value, or are named in `first`, are in view. The others are folded away. */
export function form(keys, address, options, first = [], more = "More settings") {
  const one = (key) => {
    const own = [...address, key.name];
    if (!key.keys.length || key.within.length) return field(key, own, options);
    return el("details", { open: at(own) !== undefined }, el("summary", {}, words(key.name)), form(key.keys, own, { saved: options.saved }));
  };
  const isNear = (key) => key.required || first.includes(key.name) || at([...address, key.name]) !== undefined;
  const [near, far] = [keys.filter(isNear), keys.filter((key) => !isNear(key))];
  const folded = near.length && far.length ? el("details", {}, el("summary", {}, more), far.map(one)) : far.map(one);
  return el("div", { class: "group", "data-place": placeOf(address) }, near.map(one), folded);
}

export const tableForm = (name, options, first) => form(page.setup.forms[name].keys, [name], options, first);
export const folded = (title, ...children) => el("details", {}, el("summary", {}, title), children);

function whereToMend(place) {
  if (/\.(read|record)\b/.test(place)) return " See step 1, Files.";
  const test = tests()[(place.match(/^test\[(\d+)/)?.[1] ?? 0) - 1];
  if (/^(specimen|material|test|report)/.test(place)) return ` See step 2, Specimen and material${test ? `, under ${test.name}` : ""}.`;
  return /^(ccg|uncertainty|analysis|mesh)/.test(place) ? " See the settings of step 4, Result." : "";
}

/** Put each fault of the case at its field, and list at the top those whose field is not on this screen. */
export async function showFaults(command) {
  const faults = await ask(`faults/${command}`);
  document.querySelectorAll(".fault.placed").forEach((old) => old.remove());
  const homes = new Map([...document.querySelectorAll("[data-place]")].map((home) => [home.dataset.place, home]));
  const elsewhere = faults.map((fault) => {
    let place = Array.isArray(page.tables.test) ? fault.place.replace(/^test(?!\[)/, "test[1]") : fault.place;
    while (place && !homes.has(place)) place = place.replace(/(^|\.|\[)[^.[]*$/, "");
    const home = homes.get(place);
    if (!home) return faultOf(`${fault.text}${whereToMend(fault.place)}`);
    const note = el("p", { class: "fault placed" }, place === fault.place ? fault.short.replace(/^(?=(is|has|cannot|lies|serves|needs|holds) )/, "This ") : fault.text);
    home.matches(".field") ? home.append(note) : home.prepend(note);
    for (let fold = home; (fold = fold.parentElement?.closest("details")); ) fold.open = true;
    return note.getBoundingClientRect().bottom > innerHeight && faultOf(fault);
  });
  fill(document.querySelector("#faults"), present(elsewhere).slice(0, 4));
  return faults;
}
