// Sets what `document.py` describes. Strings from JSON are shown as they are, never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let (ink, main, muted, rule) = (rgb("#1c2b33"), rgb("#14617a"), rgb("#55646e"), rgb("#cfd8dd"))

// A long word would overrun its cell, so it may break after every few letters.
#let plain(words) = words.replace(regex("\S{24,}"), found => found.text.clusters().chunks(8).map(array.join).join("\u{200b}"))

#set document(title: doc.title + " · " + doc.subtitle, author: doc.letterhead.first())
#set text(font: "Source Sans 3", size: 9.5pt, fill: ink, lang: doc.language)
#set page(
  paper: if doc.paper == "letter" { "us-letter" } else { "a4" },
  margin: (x: 18mm, top: 20mm, bottom: 24mm),
  header: if doc.mark != "" { align(right, text(fill: rgb("#b3261e"), weight: 600, doc.mark)) },
  footer: context {
    set text(size: 7.5pt, fill: muted)
    line(length: 100%, stroke: 0.5pt + rule)
    v(-4pt)
    let (page-word, of-word) = doc.page_words
    grid(columns: (1fr, auto), gutter: 1em, doc.footer,
      [#page-word #counter(page).display() #of-word #counter(page).final().first()])
  },
)
#show heading: set text(fill: main, weight: 600)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt, fill: ink)

#text(size: 11pt, weight: 600, plain(doc.letterhead.first())) \
#text(fill: muted, plain(doc.letterhead.slice(1).join(" · ", default: "")))
#line(length: 100%, stroke: 1pt + main)
#text(size: 19pt, weight: 600, plain(doc.title)) \
#text(size: 12pt, plain(doc.subtitle))

#for part in doc.blocks {
  if part.kind == "heading" {
    heading(level: part.level, plain(part.text))
  } else if part.kind == "paragraph" {
    par(plain(part.text))
  } else if part.kind == "answer" {
    block(width: 100%, fill: rgb("#eaf3f6"), inset: 10pt, radius: 3pt, breakable: false)[
      #text(size: 17pt, weight: 600, fill: main, plain(part.text)) \
      #plain(part.detail)
    ]
  } else if part.kind == "facts" {
    grid(columns: (42mm, 1fr), column-gutter: 8pt, row-gutter: 6pt,
      ..part.pairs.filter(pair => pair.at(1) != "")
        .map(((name, value)) => (text(fill: muted, plain(name)), if value.len() == 64 { value } else { plain(value) })).flatten())
  } else if part.kind == "formulas" {
    block(stroke: (left: 1.5pt + rule), inset: (left: 8pt, y: 2pt), part.lines.map(plain).join(linebreak()))
  } else if part.kind == "table" {
    set text(size: 8.5pt)
    table(
      columns: part.headers.len(),
      stroke: (x, y) => (bottom: if y == 0 { 0.8pt + muted } else { 0.3pt + rule }),
      inset: (x: 6pt, y: 3.2pt),
      align: (x, y) => if x in part.numeric { right } else { left },
      table.header(..part.headers.map(name => text(weight: 600, plain(name)))),
      ..part.rows.flatten().map(plain),
    )
  } else if part.kind == "figure" {
    block(breakable: false)[
      #image(bytes(part.svg), format: "svg", width: 100%, alt: part.caption)
      #v(-6pt)
      #text(size: 8pt, fill: muted, plain(part.caption))
    ]
  }
}
