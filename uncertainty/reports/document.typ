// Sets what `document.py` describes. Strings from JSON are shown as they are, never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let (ink, main, muted, rule) = (rgb("#1c2b33"), rgb("#14617a"), rgb("#55646e"), rgb("#cfd8dd"))

// A long word would overrun its cell, so it may break after every few letters.
#let plain(words) = words.replace(regex("\S{24,}"), found => found.text.clusters().chunks(8).map(array.join).join("\u{200b}"))

// The margins have room for so much and no more.
#let clipped(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { words }
}
#let running-head = state("running head", "")

// What is short stays on one page.
#let is-short(lines) = lines.len() <= 10 and lines.flatten().map(str.len).sum(default: 0) < 1200

#let linked(address, body) = {
  if address.starts-with("#") and address.slice(1) in doc.anchors { link(label(address.slice(1)), text(fill: main, body)) } else { body }
}

// One part of a line of mathematics; `typesetting.py` describes them.
#let formula(part) = {
  let inner = part.at("c", default: ()).map(formula)
  if part.t == "row" { inner.join() }
  else if part.t == "name" { math.italic(part.v) }
  else if part.t == "word" { math.upright(part.v) }
  else if part.t == "number" { [#part.v] }
  else if part.t == "sign" { [#symbol(part.v)] }
  else if part.t == "fraction" { math.frac(..inner) }
  else if part.t == "power" { math.attach(inner.first(), tr: inner.last()) }
  else if part.t == "index" { math.attach(inner.first(), br: inner.last()) }
  else if part.t == "root" { math.sqrt(..inner) }
  else if part.t == "abs" { math.abs(..inner) }
  else { $(#inner.first())$ }
}

#set document(title: doc.title + " · " + doc.subtitle, author: doc.letterhead.name)
#set text(font: "Source Sans 3", size: 9.5pt, fill: ink, lang: doc.language)
#set page(
  paper: if doc.paper == "letter" { "us-letter" } else { "a4" },
  margin: (x: 18mm, top: 20mm, bottom: 24mm),
  header: align(right, text(fill: rgb("#b3261e"), weight: 600, doc.mark)),
  footer: context {
    set text(size: 7.5pt, fill: muted)
    line(length: 100%, stroke: 0.5pt + rule)
    v(-4pt)
    let (page-word, of-word) = doc.page_words
    let lines = (running-head.get(), ..doc.footer.split("\n")).filter(line => line != "")
    // The last line may hold a hash, which is never cut.
    lines = lines.enumerate().map(((place, line)) => plain(clipped(line, if place + 1 < lines.len() { 140 } else { 260 })))
    grid(columns: (1fr, auto), gutter: 1em, lines.join(linebreak()),
      [#page-word #counter(page).display() #of-word #counter(page).final().first()])
  },
)
// A unit is not broken at its slash.
#show regex("\b[µμnmk]?(g|mol)/[µμmkd]?[gLl]\b"): box
#show heading: set text(fill: main, weight: 600)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt, fill: ink)
#show heading.where(level: 3): set text(size: 9.5pt, fill: muted)
// A document with running heads holds other documents, three levels down.
#show heading.where(level: 4): set text(size: 11pt)
#show heading.where(level: 5): set text(size: 9.5pt, fill: ink)
#show heading.where(level: 6): set text(size: 9pt, fill: muted)
#show heading.where(level: 3): set text(size: 13pt, fill: main) if doc.running_heads
#show heading.where(level: 1): set text(size: 17pt) if doc.running_heads
#show heading.where(level: 2): set text(size: 15pt) if doc.running_heads
#show outline.entry.where(level: 1): set text(weight: 600)

#let logo = doc.letterhead.logo
#grid(columns: (1fr, auto), column-gutter: 6mm, align: bottom,
  [
    #text(size: 11pt, weight: 600, plain(doc.letterhead.name)) \
    #text(fill: muted, plain(doc.letterhead.lines.join(" · ", default: "")))
  ],
  if logo != none {
    context {
      let drawn(..size) = image(bytes(logo.jpeg), format: "jpg", alt: logo.caption, ..size)
      if measure(drawn(height: 16mm)).width > 50mm { drawn(width: 50mm) } else { drawn(height: 16mm) }
    }
  },
)
#line(length: 100%, stroke: 1pt + main)
#text(size: 19pt, weight: 600, plain(doc.title)) \
#text(size: 12pt, plain(doc.subtitle))

#let path = ()
#for (place, part) in doc.blocks.enumerate() {
  if part.kind == "heading" {
    let shown = heading(level: part.level, bookmarked: part.level < 4, plain(part.text))
    if part.anchor == "" { shown } else [#shown#label(part.anchor)]
    if doc.running_heads and part.level <= calc.min(3, path.len() + 1) {
      path = (..path.slice(0, part.level - 1), clipped(part.text, (32, 48, 50).at(part.level - 1)))
      running-head.update(path.join(" › "))
    }
  } else if part.kind == "contents" {
    outline(title: part.title, depth: 2, indent: 1em)
  } else if part.kind == "paragraph" {
    // A line between a heading and its table or formulas stays with both.
    let leads = place > 0 and doc.blocks.at(place - 1).kind == "heading" and part.text.len() < 300
    let next = doc.blocks.at(place + 1, default: part).kind
    block(sticky: leads and next in ("table", "formulas"), par(linked(part.link, plain(part.text))))
  } else if part.kind == "answer" {
    block(width: 100%, fill: rgb("#eaf3f6"), inset: 10pt, radius: 3pt, breakable: false)[
      #text(size: 17pt, weight: 600, fill: main, plain(part.text)) \
      #plain(part.detail)
    ]
  } else if part.kind == "facts" {
    grid(columns: (50mm, 1fr), column-gutter: 8pt, row-gutter: 6pt,
      ..part.pairs.filter(pair => pair.at(1) != "")
        .map(((name, value)) => (text(fill: muted, plain(name)), if value.len() == 64 { value } else { plain(value) })).flatten())
  } else if part.kind == "formulas" {
    block(stroke: (left: 1.5pt + rule), inset: (left: 8pt, y: 2pt), breakable: not is-short(part.lines), part.lines.map(plain).join(linebreak()))
  } else if part.kind == "mathematics" {
    for line in part.lines {
      if line.t == "plain" { par(plain(line.v)) } else {
        // Set in line, and part by part, so that a long sum can break at its signs.
        let parts = line.c.map(each => if each.t == "sign" { formula(each) } else { math.display(formula(each)) })
        block(inset: (left: 8pt, y: 4pt), text(size: 11pt, top-edge: "bounds", bottom-edge: "bounds", math.equation(alt: part.text, parts.join())))
      }
    }
  } else if part.kind == "table" {
    set text(size: 8.5pt)
    block(breakable: part.blank_rows > 0 or not is-short(part.rows), table(
      columns: if part.widths == () { part.headers.len() } else { part.widths.map(share => share * 1fr) },
      stroke: (x, y) => (
        bottom: if y == 0 { 0.8pt + muted } else { 0.3pt + rule },
        left: if x > 0 and (part.roomy or part.blank_rows > 0) { 0.3pt + rule },
      ),
      inset: (x, y) => (x: 6pt, y: if y > part.rows.len() { 12pt } else if y > 0 and part.roomy { 9pt } else { 3.2pt }),
      align: (x, y) => if x in part.numeric { right } else { left },
      table.header(..part.headers.map(name => text(weight: 600, plain(name)))),
      ..part.rows.enumerate().map(((y, row)) => row.enumerate().map(((x, cell)) => table.cell(
        // A row stays on one page, unless it might not fit on any.
        breakable: cell.len() > 400,
        text(weight: if x in part.strong { 600 } else { 400 }, linked(if part.links == () { "" } else { part.links.at(y).at(x) }, plain(cell))),
      ))).flatten(),
      ..([],) * (part.blank_rows * part.headers.len()),
    ))
  } else if part.kind == "figure" {
    block(breakable: false)[
      #image(bytes(part.svg), format: "svg", width: if doc.running_heads { 86% } else { 100% }, alt: part.caption)
      #v(-6pt)
      #text(size: 8pt, fill: muted, plain(part.caption))
    ]
  } else if part.kind == "picture" {
    block(breakable: false)[
      #image(bytes(part.jpeg), format: "jpg", height: part.height_mm * 1mm, fit: "contain", alt: part.caption)
      #v(-6pt)
      #text(size: 8pt, fill: muted, plain(part.caption))
    ]
  } else if part.kind == "notes" {
    set text(size: 8.5pt)
    grid(columns: (auto, 1fr), column-gutter: 6pt, row-gutter: 5pt,
      ..part.pairs.map(((sign, words)) => (text(fill: muted, plain(sign)), plain(words))).flatten())
  } else if part.kind == "signatures" {
    block(breakable: false, above: 16mm, grid(columns: part.labels.map(_ => 1fr), column-gutter: 8mm,
      ..part.labels.map(name => block(width: 100%, stroke: (top: 0.5pt + muted), inset: (top: 4pt), text(size: 8pt, fill: muted, plain(name))))))
  } else if part.kind == "page_break" {
    pagebreak(weak: true)
  }
}
