// The page: its screens, and the way between them. All that it knows is in the folder, so a reload loses nothing.

import { dropped, filesScreen, receive } from "./files.js";
import { recordScreen } from "./record.js";
import { predictScreen, resultScreen, studyScreen, watchJob } from "./runs.js";
import { ask, attempt, el, fill, hint, page, tests } from "./shared.js";
import { specimenScreen } from "./specimen.js";

const SCREENS = {
  files: ["1  Files", filesScreen],
  specimen: ["2  Specimen and material", specimenScreen],
  record: ["3  Record", recordScreen],
  result: ["4  Result", resultScreen],
  study: ["Compare fits", studyScreen],
  predict: ["Plan a test", predictScreen],
};

function go(name) {
  history.pushState(null, "", `${location.pathname}${location.search}#${name}`);
  return redraw();
}

async function redraw() {
  const name = Object.hasOwn(SCREENS, location.hash.slice(1)) ? location.hash.slice(1) : "files";
  fill(document.querySelector("nav"), Object.entries(SCREENS).map(([each, [title]]) =>
    el("button", { id: `to-${each}`, "aria-current": each === name && "page", onclick: () => go(each) }, title)));
  fill(document.querySelector("#faults"));
  // A new element, so that a slow screen cannot draw over a later one. The old one stays in view meanwhile.
  const [old, main] = [document.querySelector("main"), el("main", { "data-screen": name })];
  if (old.dataset.screen === name) main.append(...old.childNodes);
  old.replaceWith(main);
  await page.saving;
  Object.assign(page, await ask("case"));
  if (page.test >= tests().length) page.test = 0;
  if (page.exists || name === "files") await SCREENS[name][1](main);
  else fill(main, hint("There is no test yet. Drop your files here, or go to step 1."));
}

page.redraw = redraw;
addEventListener("popstate", () => attempt(redraw));
addEventListener("dragover", (event) => (event.preventDefault(), document.body.classList.add("dragging")));
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  attempt(() => dropped(event.dataTransfer).then(receive).then(() => go("files")));
});
attempt(async () => {
  page.setup = await ask("setup");
  document.querySelector("#folder").textContent = `Saved in ${page.setup.folder}`;
  await watchJob();
  await redraw();
});
