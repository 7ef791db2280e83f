// The look of a PDF. pdf.py sets `further-fonts` and `late-places` and appends one call of `report`, in which all text is string literals.
// Typst lays out again whatever asks about the document, as a link to a label and `measure` of a formula do, so use those sparingly.

#let quiet = rgb("#4d5761")
#let rule = 0.4pt + rgb("#9aa4ae")
#let red = rgb("#b3190f")
#let gothic = ("IPAexGothic", "DejaVu Sans Mono", ..further-fonts)

#let here-is(number) = [#metadata(none)#label(str(number))]
// pdf_links.py turns these addresses into destinations.
#let to(number, body) = link(if late-places == () { label(str(number)) } else { "place:" + str(number) }, body)
#let breaking-anywhere(word) = word.clusters().map(box).join()
// The Japanese font has one weight, so bold is drawn with an outline.
#let bold(body, fill: black) = text(stroke: 0.028em + fill, fill: fill, body)

#let styled(style, body) = {
  if style == "strong" { bold(body) }
  else if style == "quiet" { text(0.88em, fill: quiet, stroke: none, body) }
  else if style == "subscript" { sub(typographic: false, size: 0.72em, body) }
  else if style == "added" { underline(highlight(fill: rgb("#dcf3e0"), body)) }
  else if style == "removed" { strike(highlight(fill: rgb("#fde2e0"), body)) }
  else { text(0.92em, body) }
}

#let badge(class, word) = {
  let frame = box.with(inset: (x: 0.3em), outset: (y: 0.22em), radius: 1.5pt)
  if class == "ng" { frame(fill: red, bold(word, fill: white)) }
  else if class == "ok" { frame(stroke: 0.5pt + rgb("#17622f"), bold(word, fill: rgb("#17622f"))) }
  else if class == "open" { frame(fill: rgb("#fff0c9"), stroke: 0.6pt + rgb("#a86500"), radius: 0.6em, text(stroke: none, word)) }
  else { text(fill: quiet, word) }
}

#let ratio(digits, share, limit, over) = box[#digits#h(0.4em)#box(width: 3.6em, height: 0.75em, {
  place(horizon, rect(width: share * 100%, height: 0.5em, fill: if over { red } else { rgb("#7d97b1") }))
  for at in (0, limit) { place(dx: at * 100%, line(angle: 90deg, length: 0.75em, stroke: 0.5pt)) }
})]

#let m-digits(digits) = math.upright(digits)
#let m-word(word) = math.class("normal", math.upright(word))
#let m-sign(sign) = if sign in ("(", ")", "[", "]", "{", "}", "|", "/") { math.class("normal", sign) } else [#symbol(sign)]
#let m-symbol(base, sub, primes, barred) = {
  let body = if base.clusters().len() == 1 { math.italic(symbol(base)) }
    else if base.clusters().len() <= 3 { math.class("normal", math.italic(base)) } else { m-word(base) }
  if barred { body = math.overline(body) }
  if sub == "" and primes == "" { return body }
  math.attach(body, br: if sub != "" { m-word(sub) }, tr: if primes != "" { math.primes(primes.clusters().len()) })
}
#let m-power(base, exponent) = math.attach(math.class("normal", base), tr: exponent)
#let m-fenced(open, close, tall, body) = math.lr(size: if tall { 100% } else { 1em }, [#symbol(open)#body#symbol(close)])

#let shown(body) = math.equation(math.display(body))
#let formula(..lines) = block(spacing: 0.75em, {
  let lines = lines.pos()
  let leads = lines.map(line => line.first()).filter(lead => lead != none)
  let indent = if leads != () { box(height: 0pt, baseline: bottom, hide(leads.map(lead => box(shown(lead))).join(linebreak()))); h(0.28em) }
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  for (lead, parts, tag) in lines {
    for (index, part) in parts.enumerate() {
      block(spacing: 0.62em, width: 100%, sticky: lead != none and lines.len() > 1, {
        if index == 0 and lead != none { box(shown(lead)); h(0.28em) }
        else { indent; if index > 0 { h(1.5em) } }
        box(shown(part))
        if index == parts.len() - 1 { sym.zws; h(1em); h(1fr); sym.wj; box(text(0.88em, tag)) }
      })
    }
  }
})

#let paragraph(tone, body) = {
  if tone == "warning" { block(width: 100%, inset: 6pt, fill: rgb("#fff6e3"), stroke: (left: 2.5pt + rgb("#a86500")), body) }
  else if tone == "headline" { block(width: 100%, inset: 10pt, spacing: 1.4em, stroke: 1.2pt, text(13pt, body)) }
  else if tone == "note" { block(spacing: 0.65em, { set par(leading: 0.45em); text(7.5pt, fill: quiet, body) }) }
  else { block(spacing: 0.8em, body) }
}

#let facts(..parts) = layout(page => {
  let terms = parts.pos().chunks(2).map(pair => measure([#pair.first()]).width)
  grid(
    columns: (calc.min(calc.max(0pt, ..terms) + 1pt, page.width * 0.3), 1fr), column-gutter: 1.2em, row-gutter: 0.7em,
    ..parts.pos().enumerate().map(((index, part)) => if calc.even(index) { text(fill: quiet, part) } else { part }),
  )
})

#let cell(span, marked, body) = table.cell(colspan: span, fill: if marked { rgb("#fff6cf") }, body)
#let used-cell(body) = table.cell(fill: rgb("#ffe586"), stroke: 1.3pt + black, breakable: auto, bold(body))

#let ruled(anchor, style, caption, scale, tall, rows, columns, cells) = {
  set text(8pt * scale)
  set par(leading: 0.42em)
  set table.cell(breakable: tall)
  let matrix = columns.any(column => column.at(2))
  let header((_, _, turned, body)) = table.cell(
    fill: rgb("#eef1f4"), align: center + if turned { bottom } else { horizon },
    if turned { rotate(-90deg, reflow: true, box(width: 17em, align(left, par(leading: 0.2em, body)))) } else { body },
  )
  anchor
  if caption != none { block(sticky: true, above: 1em, below: 0.5em, bold(text(8pt, caption))) }
  block(spacing: if style == "legend" { 0.7em } else { 1em }, breakable: tall or rows > 8, table(
    columns: columns.map(column => if style == "form" { 28mm } else { column.first() * 0.5em }),
    rows: if style == "form" { (auto, 18mm) } else { auto },
    align: columns.map(column => column.at(1) + if style == "legend" { top } else { horizon }),
    stroke: if style != "legend" { rule },
    inset: if style == "legend" { (left: 0pt, right: 0.5em, y: 0.26em) } else { (x: if matrix { 0.15em } else { 0.4em }, y: 0.34em) },
    ..if style != "legend" { (table.header(..columns.map(header)),) },
    ..cells,
  ))
}

#let chart(svg, title) = box(inset: (x: 3pt, y: 5pt), baseline: top, context {
  let picture = image(bytes(svg), format: "svg")
  let width = calc.min(measure(picture).width * 0.85, 165mm)
  box(width: width, align(center, stack(spacing: 4pt, image(bytes(svg), format: "svg", width: width), text(8.5pt, title))))
})
#let charts(..all) = block(width: 100%, align(center, all.pos().join(" ")))

#let abreast(widths, ..tables) = block(breakable: false, spacing: 1em, grid(columns: widths, column-gutter: 2mm, ..tables))

#let entry(anchor, short, title, body) = block(breakable: not short, width: 100%, above: 1.35em, {
  block(sticky: true, below: 0.7em, { anchor; bold(title) })
  pad(left: 1em, body)
})

#let aside(anchor, short, title, body) = block(breakable: not short, width: 100%, spacing: 0pt, inset: (y: 0.42em), stroke: (top: 0.3pt + rgb("#d3d9df")), {
  let title = { anchor; set par(leading: 0.4em); text(8pt, title) }
  let body = text(8.5pt, body)
  // A grid lays out its cells twice, but only it can run over to the next page.
  if short { stack(dir: ltr, spacing: 3mm, block(width: 50mm, title), block(width: 100% - 53mm, body)) }
  else { grid(columns: (50mm, 1fr), column-gutter: 3mm, title, body) }
})

#let section(level, anchor, listed, new-page, notes, title, body) = {
  if new-page { pagebreak(weak: true) }
  heading(level: level, outlined: listed, bookmarked: listed, title)
  anchor
  if notes != [] { block(sticky: true, spacing: 0.65em, notes) }
  body
}

// Typst's `outline` is empty in the first layout. This has its full height at once, so nothing after it moves.
#let contents-list(titles) = context {
  let entry((level, title), page, gap) = block(above: gap, inset: (left: 1.2em * (level - 1)), [#title #box(width: 1fr, repeat(gap: 0.15em)[.]) #sym.wj#page])
  // In the body's larger type, which leaves room for longer page numbers.
  let height = measure(block(width: 82mm, titles.map(listed => entry(listed, "0", 0.6em)).join())).height / 2 + 1.2em.to-absolute()
  set text(8pt)
  set par(leading: 0.5em)
  let linked = context {
    let found = query(heading.where(outlined: true)).map(each => each.location())
    if found == () { titles.map(listed => entry(listed, "0", 0.5em)).join() }
    for (listed, at) in titles.zip(found) { link(at, entry(listed, str(at.page()), 0.5em)) }
  }
  // Two columns of equal height, unless they would not fit a page.
  if height < 220mm { block(height: height, below: 0pt, columns(2, gutter: 8mm, linked)) } else { linked }
}

#let report(title, subtitle, contents, language, date, listed, cover, body) = {
  set document(title: (subtitle, title).filter(part => part != "").join(" — "), date: date)
  set text(9pt, font: gothic, lang: language, hyphenate: false)
  set par(leading: 0.6em)
  set page(
    paper: "a4", margin: (left: 22mm, right: 16mm, top: 20mm, bottom: 17mm),
    header: context if here().page() > 1 {
      text(7.5pt, fill: quiet, grid(columns: (1fr, auto), gutter: 2em, box(height: 1em, clip: true, inset: (top: 0.15em), subtitle), title))
    },
    footer: context align(center, text(8pt, counter(page).display("1 / 1", both: true))),
  )
  show math.equation: set text(font: ("New Computer Modern Math", ..gothic), size: 1.08em, weight: 450)
  show heading: it => if it.level == 1 {
    block(sticky: true, width: 100%, above: 1.3em, below: 0.7em, inset: (bottom: 4pt), stroke: (bottom: 1pt), bold(text(12pt, it.body)))
  } else {
    block(sticky: true, above: 1.2em, below: 0.6em, inset: (left: 6pt, y: 1pt), stroke: (left: 2.5pt + quiet), bold(text(if it.level == 2 { 10pt } else { 9pt }, it.body)))
  }
  place(late-places.map(number => link(label(str(number)), box(width: 1pt, height: 1pt))).join())
  v(22mm)
  align(center, { bold(text(24pt, title)); v(2mm); text(14pt, subtitle) })
  v(12mm)
  { set block(spacing: 2em); set text(10pt); cover }
  pagebreak()
  heading(outlined: false, bookmarked: false, contents)
  contents-list(listed)
  body
}
