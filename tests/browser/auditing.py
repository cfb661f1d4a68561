"""Two audits of whatever a page shows: words that bypass the catalogue, and axe-core's rules."""

import re

from axe_playwright_python.sync_playwright import Axe

# Streamlit's own widgets and Leaflet's credit. docs/office.md lists what they keep in English.
_NOT_OURS = """
[data-testid=stIconMaterial], [role=img][translate=no], [data-testid=stHeader], [data-testid=stElementToolbar],
[data-testid=stFileUploaderDropzone], [data-testid=stDataFrame], .copy-link code, .st-key-language, script, style,
input, textarea, [data-testid=stWidgetLabelRequired], [data-testid=stDateInput], [data-testid=stTimeInput],
[data-testid=stExpanderIcon], [data-testid^=stSkipTo], .town, .vega-actions"""

_SHOWN_WORDS = """notOurs => {
  const labels = [];
  const read = node => {
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    if (node.matches?.(notOurs)) return " ";
    if (node.closest?.(".elv, .leaflet-container") || node.getRootNode() !== document)
      labels.push(...["title", "aria-label", "alt"].map(name => node.getAttribute?.(name) ?? ""));
    return " " + [...(node.shadowRoot ?? node).childNodes].map(read).join("") + " ";
  };
  const whole = document.querySelector("[data-testid=stAppViewContainer]") ?? document.body;
  return [read(whole), document.title, ...labels].join(" ");
}"""
_CATALOGUED = re.compile("⟦[^⟦⟧]*⟧")


def words_outside_the_catalogue(page):
    """In the pseudo-language, all that went through the catalogue is in brackets."""
    shown = " ".join(frame.evaluate(_SHOWN_WORDS, _NOT_OURS) for frame in page.frames)
    while _CATALOGUED.search(shown):
        shown = _CATALOGUED.sub(" ", shown)
    return set(re.findall(r"\b[^\W\d_]{2,}\b", shown.replace("\N{WORD JOINER}", "")))


def barriers(page):
    """Each element that breaks a rule of WCAG 2.1 AA."""
    options = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
    found = Axe().run(page, options=options).response["violations"]
    return {
        (rule["id"], node["html"][:200], node["any"][0]["message"] if node["any"] else "")
        for rule in found
        for node in rule["nodes"]
    }
