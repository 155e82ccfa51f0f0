"""Web pages that stand alone and print well. Text is escaped here; a `body` is HTML already."""

from base64 import b64encode
from html import escape

from ..plots.theme import Picture

STYLE = """
body { font: 11pt/1.45 Georgia, serif; color: #222; max-width: 48em; margin: 2em auto }
body { padding: 0 1em; overflow-wrap: break-word }
h1, h2, table { font-family: Helvetica, Arial, sans-serif }
h2 { margin-top: 1.6em; break-after: avoid }
table { border-collapse: collapse; font-size: 9pt; margin: 1em 0 }
thead { border-bottom: 1px solid }
th, td { padding: 2px 8px; text-align: right }
tr, figure { break-inside: avoid }
figure { margin: 1em 0 }
figcaption { font-size: 9pt }
img { max-width: 100% }
pre { white-space: pre-wrap; font-size: 9pt; background: #f4f4f4; padding: 1em }
blockquote { white-space: pre-wrap; border-left: 3px solid #ccc; margin: 0; padding-left: 1em }
.answer { font-size: 13pt; font-weight: bold }
.caution { border-left: 4px solid #b2182b; padding-left: 0.8em }
.wide { overflow-x: auto }
thead th { vertical-align: bottom }
tbody tr:nth-child(even) { background: #f4f4f4 }
@media print { .wide { overflow-x: visible } table { font-size: 7pt } }
@page { margin: 2cm }
"""


def paragraphs(*texts: str) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def figure(picture: Picture) -> str:
    caption = escape(picture.caption)
    png = b64encode(picture.png()).decode()
    image = f'<img alt="{caption}" src="data:image/png;base64,{png}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"


def document(title: str, body: str) -> str:
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<style>{STYLE}</style></head><body><h1>{escape(title)}</h1>{body}</body></html>"
    )
