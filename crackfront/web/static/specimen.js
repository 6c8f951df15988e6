// Specimen and material: the form, with the specimen to scale and the tensile fits beside it.

import { field, folded, form, showFaults, tableForm } from "./form.js";
import { ask, card, el, fill, hint, number, page, svg, table, testChooser, tests } from "./shared.js";

function drawing(shape) {
  const { width, front, half_height: half, thickness, net_thickness: net, measured } = shape;
  const unit = Math.max(2 * half, width) / 15; // the height of a letter
  const pen = { stroke: "#1c2733", "stroke-width": unit / 14 };
  const text = (x, y, words) => svg("text", { x, y, "font-size": unit, "text-anchor": "middle" }, words);
  const size = (from, to, y, name) => [
    svg("path", { d: `M${from} ${y - unit / 3}v${unit / 1.5}M${from} ${y}H${to}M${to} ${y - unit / 3}v${unit / 1.5}`, ...pen }),
    text((from + to) / 2, y - unit / 2, `${name} = ${number(to - from)}`),
  ];
  const [side, depth] = [width + 5 * unit, (thickness - net) / 2];
  const mouth = depth * Math.tan((shape.groove_angle * Math.PI) / 360);
  const section = `M${side} ${-half}h${thickness}V${-mouth}l${-depth} ${mouth}l${depth} ${mouth}V${half}H${side}V${mouth}l${depth} ${-mouth}l${-depth} ${-mouth}z`;
  const box = [-front - 2 * unit, -half - 2.5 * unit, front + side + thickness + 6 * unit, 2 * half + 5.5 * unit];
  return svg("svg", { class: "specimen", viewBox: box.join(" "), role: "img" },
    svg("rect", { x: -front, y: -half, width: width + front, height: 2 * half, fill: "#e3e9ee", ...pen }),
    shape.holes.map(([y, r]) => svg("circle", { cx: 0, cy: y, r, fill: "white", ...pen })),
    shape.cracks.map(([from, to]) => svg("path", { d: `M${from} 0H${to}`, stroke: "#b3261e", "stroke-width": unit / 4 })),
    svg("path", { d: section, fill: "#e3e9ee", ...pen }),
    size(0, width, -half - unit, "W"), size(...measured, half + 2.2 * unit, "a₀"), size(side, side + thickness, -half - unit, "B"),
    depth > 0 && size(side + depth, side + thickness - depth, half + 2.2 * unit, "Bn"));
}

export async function specimenScreen(main) {
  const [outline, fits, test] = [card(), card(), tests()[page.test]];
  const showOutline = () => ask(`specimen/${page.test}`).then(
    (shape) => fill(outline, el("h2", {}, `${test?.name ?? "The specimen"}: ${shape.label}, to scale, in mm`), drawing(shape)),
    () => fill(outline, hint("The drawing appears once the sizes and the load are complete and possible.")));
  const showFits = () => ask("fits").then(
    (found) => fill(fits, el("h2", {}, "The tensile curve, and Ramberg-Osgood fits A to E"),
      el("img", { src: found.picture, alt: "The tensile curve with its fits" }), table(found.properties), table(found.fits), found.missing.map(hint)),
    (fault) => fill(fits, hint(fault.text)));
  const sizes = { saved: () => Promise.all([showFaults("ccg"), showOutline()]) };
  const keys = page.setup.forms.test.keys;
  fill(main, el("div", { class: "split" },
    el("div", {},
      hint("The values come from your files' headers. Check them, and correct any. Each is saved as you leave its field."),
      card(test ? "Sizes that all tests share" : "Specimen", tableForm("specimen", sizes, test ? [] : ["type", "width", "thickness", "crack_length"])),
      test && card("", el("div", { class: "bar" }, el("h2", {}, "Each test"), testChooser()),
        form(keys.find((key) => key.name === "specimen").keys, [...test.address, "specimen"], { ...sizes, inherited: page.tables.specimen }, ["crack_length"], "Other sizes of this test alone"),
        form(keys.filter((key) => !["specimen", "record", "read"].includes(key.name)), test.address, sizes, ["load"])),
      card("Material", tableForm("material", { saved: () => Promise.all([showFaults("ccg"), showFits()]) }, ["modulus", "poisson"]),
        folded("The layers of a weld", hint('Write each as { name = "haz", from = -1.25, to = 1.25, norton = { A = 2.3e-20, n = 8.462 } }, with commas between them.'),
          field(page.setup.forms.layer, ["layer"], sizes))),
      card("For the report's front page", tableForm("report", { saved: () => showFaults("ccg") }, ["laboratory", "number", "operator", "notes"]))),
    el("div", {}, outline, fits)));
  await Promise.all([sizes.saved(), showFits()]);
}
