"""TeX as MathML, which a browser sets by itself, so that a page needs no network.

A browser does not break a formula into lines. So a displayed one is cut here into clauses, and
each clause into terms, which `FORMULA_STYLE` wraps as it would words.
"""

import re
from collections.abc import Callable, Iterable
from html import unescape
from xml.etree.ElementTree import Element, SubElement, tostring

from latex2mathml.converter import convert_to_element

UNWRAPPED_STYLE = """
math {  /* Windows, macOS, Linux. Without such a font, roots and braces do not stretch. */
  font-family: "Cambria Math", "STIX Two Math", "DejaVu Math TeX Gyre", "Noto Sans Math", math;
}
math[display=block] { margin: 1em 0; padding: 0.3em 0; overflow: auto hidden }
mtable, mtd > * { math-style: compact }
mtd { padding: 0.25em 0 }
mtd[columnalign=left] { text-align: left; text-align: -webkit-left }
mtd[columnalign=right] { text-align: right; text-align: -webkit-right }
mtd:nth-child(3) { padding-left: 2em }
"""
WRAPPING_STYLE = """
@media screen and (max-width: 760px) {
  math[display=block] { font-size: 13px }
  math .wraps { display: flex; flex-wrap: wrap; align-items: baseline; row-gap: 0.5em }
  math .wraps { justify-content: center }
  math .wraps > mrow { width: auto }
  /* In a program, the words beside a constraint go under it. */
  math mtable { display: block }
  math mtr { display: grid; grid-template-columns: 6em auto; align-items: baseline }
  math mtr > mtd:nth-child(n) { display: block math; width: fit-content; padding-left: 0 }
  math mtd .wraps { justify-content: start }
  math .program mtr > mtd:nth-child(3) { display: none }
  math .program mtd:nth-child(4) { grid-column: 1 / 3; margin: -0.25em 0 0.5em; opacity: 0.75 }
  /* In any other table, a row's label goes above it. */
  math mtable:not(.program) mtr { grid-template-columns: 1fr 1fr; font-size: 3vw }
  math mtable:not(.program) mtd:first-child { grid-column: 1 / 3; padding: 0 }
}
"""
FORMULA_STYLE = UNWRAPPED_STYLE + WRAPPING_STYLE
WIDE_SPACES = ("1em", "2em")  # \quad and \qquad
BETWEEN_TERMS = ("=", "×", "+")


def _starts_a_clause(previous: Element, _symbol: Element) -> bool:
    return previous.tag == "mspace" and previous.get("width") in WIDE_SPACES


def _starts_a_term(previous: Element, symbol: Element) -> bool:
    follows_words = previous.tag == "mtext" and symbol.text not in (".", ",")
    return symbol.text in BETWEEN_TERMS or follows_words


def _cut(
    symbols: Iterable[Element], starts_a_piece: Callable[[Element, Element], bool]
) -> list[list[Element]]:
    pieces: list[list[Element]] = []
    for symbol in symbols:
        if not pieces or starts_a_piece(pieces[-1][-1], symbol):
            pieces.append([])
        pieces[-1].append(symbol)
    return pieces


def _let_wrap(row: Element) -> None:
    """Regroup a row's symbols, in place, as clauses of terms."""
    symbols: list[Element] = []
    for symbol in row:
        if symbol.tag == "mstyle":  # \textstyle holds all the rest of the row
            for styled in symbol:
                styled.attrib.update(symbol.attrib)
            symbols.extend(symbol)
        else:
            symbols.append(symbol)

    clauses = Element("mrow", {"class": "wraps"})
    for clause in _cut(symbols, _starts_a_clause):
        terms = SubElement(clauses, "mrow", {"class": "wraps"})
        for term in _cut(clause, _starts_a_term):
            if term[0].text in BETWEEN_TERMS:
                term.insert(0, Element("mi"))  # an operator is spaced only between two symbols
            SubElement(terms, "mrow").extend(term)
    row[:] = [clauses]


def mathml(tex: str, display: str) -> str:
    """Return a formula as a <math> element. `display` is "inline" or "block"."""
    is_program = "{aligned}" in tex
    tex = tex.replace("{aligned}", "{align*}")  # latex2mathml knows it only by this name
    # It would also run "log" into its argument, and leave no space round a tilde.
    tex = re.sub(r"\\(log|tan)(?![a-z(])", r"\\\1\\,", tex)
    tex = tex.replace(r"\sim ", r"\;\sim\;")

    formula = convert_to_element(tex, display=display)
    for element in formula.iter():
        if element.text:
            element.text = unescape(element.text)  # it writes "=" as "&#x0003D;"
            element.text = element.text.replace(r"\%", "%")
    for row in formula.findall(".//mfrac/mrow[mtext]"):
        row.append(Element("mi"))  # a browser leaves no space round an operator among words alone

    if is_program:
        for table in formula.iter("mtable"):
            table.set("class", "program")
        for constraint in formula.findall(".//mtr/mtd[2]"):
            _let_wrap(constraint)
    elif display == "block":
        _let_wrap(formula[0])
    return tostring(formula, encoding="unicode", short_empty_elements=False)
