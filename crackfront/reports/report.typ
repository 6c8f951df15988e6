// The pages of a report. pdf.py writes content.json, whose texts are shown and never evaluated.
#let report = json("content.json")
#let size = report.sizes.pairs().map(((name, points)) => (name, points * 1pt)).to-dict()
#let (navy, grey, rule) = (rgb("#17365d"), luma(85), 0.5pt + luma(110))

// A text comes in pieces. An empty box lets a line end between two, and adds no character to what is copied.
#let words(pieces) = if pieces.len() == 1 { pieces.first() } else { pieces.map(piece => [#piece]).join(box()) }
#let has(pieces) = pieces != ("",)

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: size.body, ligatures: false, hyphenate: false, overhang: false)
#set par(leading: 0.55em, spacing: 2.8mm)
#set block(spacing: 4mm)
#set list(spacing: 2.4mm)
#show heading: set text(fill: navy)
#show heading.where(level: 1): set text(size.heading)
#show heading.where(level: 1): set block(above: 6.5mm, below: 3mm)
#show heading.where(level: 2): set text(size.subheading)
#show heading.where(level: 2): set block(above: 5mm, below: 2.6mm)

#let panel(colour, fill, body) = block(width: 100%, inset: (x: 3mm, y: 2.4mm), fill: fill, stroke: (left: 2pt + colour), body)

#let tabulated(it) = {
  let count = it.widths.len()
  let facts = it.head == ()
  let top = ()
  // As part of the head, the caption stays with its table and is repeated on each page.
  if has(it.text) {
    top.push(table.cell(colspan: count, align: left, stroke: none, inset: (x: 0mm, top: 1mm, bottom: 1.8mm), text(size.body, strong(words(it.text)))))
  }
  top.push(table.hline(stroke: rule))
  top += it.head.map(name => table.cell(fill: luma(232), text(fill: navy, words(name))))
  let cells = it.rows.enumerate().map(((index, row)) => {
    let (muted, tall) = (index in it.muted, index in it.tall_rows)
    row.enumerate().map(((column, cell)) => {
      let body = words(cell)
      if muted { body = text(fill: luma(115), body) } else if facts and calc.even(column) { body = text(fill: grey, body) }
      if tall { table.cell(breakable: true, body) } else { body }
    })
  })
  set text(it.size * 1pt)
  set par(leading: 0.45em)
  set table.cell(breakable: false)
  block(breakable: not it.short, table(
    columns: it.widths.map(width => width * 1mm),
    align: it.numeric.map(numeric => if numeric { right } else { left }),
    inset: (x: report.padding * 1em, y: 0.42em),
    stroke: (_, _) => (bottom: 0.25pt + luma(205)),
    ..if top.len() > 1 { (table.header(..top),) } else { top },
    ..cells.flatten(),
    table.hline(stroke: rule),
  ))
}

#let signature(role, name) = {
  let blank(label, height, body) = (
    grid.cell(text(size.small, fill: grey, label)),
    grid.cell(stroke: (bottom: rule), inset: (top: height, bottom: 1mm), body),
  )
  grid(
    columns: (16mm, 1fr), align: bottom,
    grid.cell(colspan: 2, strong(words(role))),
    ..blank("Name", 2.8mm, if has(name) { words(name) } else { hide("N") }),
    ..blank("Signature", 8mm, none),
    ..blank("Date", 5.5mm, none),
  )
}

#let shown(it) = {
  let body = words(it.text)
  if it.kind == "title" { block(below: 4.5mm, text(size.title, fill: navy, strong(body))) }
  else if it.kind == "heading" { heading(level: 1, body) }
  else if it.kind == "subheading" { heading(level: 2, body) }
  else if it.kind == "page_break" { pagebreak(weak: true) }
  else if it.kind == "paragraph" { par(body) }
  else if it.kind == "note" { text(size.small, fill: grey, par(body)) }
  else if it.kind == "verdict" { panel(navy, rgb("#eef2f7"), body) }
  else if it.kind == "bullets" { list(..it.lines.map(words)) }
  else if it.kind == "warnings" {
    panel(rgb("#b84f00"), rgb("#fcf5ef"), block(sticky: true, below: 2mm, strong(body)) + list(..it.lines.map(words)))
  }
  else if it.kind == "table" { tabulated(it) }
  else if it.kind == "figure" {
    block(breakable: false, width: 100%, {
      if "file" in it { align(center, image(it.file, width: it.size.first() * 1mm, height: it.size.last() * 1mm)) }
      block(above: 1.5mm, text(size.small, fill: grey, body))
    })
  }
  else if it.kind == "signatures" {
    let each = it.roles.map(pair => signature(..pair))
    block(breakable: false, above: 6mm, grid(columns: (1fr,) * it.columns, column-gutter: 8mm, row-gutter: 6mm, ..each))
  }
  else if it.kind == "end" { block(above: 6mm, width: 100%, align(center, strong(body))) }
  else { panic("unknown block: " + it.kind) }
}

#let running-head(page-number) = block(width: report.width * 1mm, stroke: (bottom: rule), inset: (bottom: 1.6mm), {
  set text(size.small, fill: grey)
  grid(columns: (1fr, 36mm), align: (left, right + bottom), words(report.running_head), page-number)
})

#context {
  set page(
    paper: "a4",
    margin: (x: (210 - report.width) / 2 * 1mm, top: 17mm + measure(running-head(none)).height, bottom: 16mm),
    header: running-head(context [Page #counter(page).display("1 of 1", both: true)]),
    header-ascent: 6mm,
  )
  for (index, it) in report.blocks.enumerate() {
    // The mark of the end never stands alone on a page.
    let before-end = report.blocks.at(index + 1, default: it).kind == "end" and it.kind != "end"
    if before-end { block(sticky: true, shown(it)) } else { shown(it) }
  }
}
