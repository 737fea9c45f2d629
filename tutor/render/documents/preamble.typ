#let measure-of-text = 21cm - 2 * 2.2cm
#set page(paper: "a4", margin: 2.2cm, numbering: "1")
#set text(font: "New Computer Modern", size: 11pt, top-edge: 0.75em, bottom-edge: -0.25em)
#set par(leading: 0.3em, spacing: 0.65em)
#set math.mat(column-gap: 0.9em, row-gap: 0.4em)
#show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
#show regex("[≠≈≤≥]"): set text(font: "New Computer Modern Math")
#show heading: set block(above: 1.3em, below: 0.6em)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): set text(size: 12.5pt)

#let nil = math.class("normal", sym.zws)
#let sheet-title(title) = block(width: 100%, stroke: (bottom: 0.5pt), inset: (bottom: 0.6em), heading(title))
#let step(body) = pad(left: 1em, par(hanging-indent: 2em, leading: 0.5em, body))

// What is wider than its room is set in smaller type.
#let shrunk(body, room) = context {
  let ratio = room.to-absolute() / calc.max(measure(body).width, 1pt)
  if ratio < 1 { text(size: 0.99em * ratio, body) } else { body }
}
#let fit(body) = shrunk(box(body), measure-of-text - 3.2em)

#let results(columns, ..cells) = {
  // A strut as high as a fraction keeps the cells of a row on one baseline.
  let cells = cells.pos().map(cell => box(height: 1.45em, baseline: 0.45em) + cell)
  let (header, body) = (cells.slice(0, columns.len()), cells.slice(columns.len()))
  let rules = table(
    columns: columns, stroke: none, align: left + horizon, inset: (x: 0.6em, y: 0.12em),
    table.header(table.hline(stroke: 0.8pt), ..header, table.hline(stroke: 0.4pt)),
    ..body, table.hline(stroke: 0.8pt),
  )
  block(width: 100%, above: 1em, below: 1em, breakable: body.len() > 12 * columns.len(),
    align(center, shrunk(rules, measure-of-text)))
}

#let plot(svg, caption) = block(width: 100%, above: 1em, below: 1.2em, breakable: false, align(center, {
  image(bytes(svg), format: "svg", width: 72%)
  text(size: 10pt, caption)
}))
