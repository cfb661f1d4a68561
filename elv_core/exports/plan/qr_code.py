"""A link as a picture that a phone can scan."""

import segno
from markupsafe import Markup

from elv_core.language import _


def qr_svg(link: str) -> Markup:
    """Black on white whatever the page's colours, and as wide as its container."""
    picture = segno.make_qr(link, error="m").svg_inline(light="#fff", border=3, omitsize=True, svgclass="qr")
    return Markup(picture).replace(Markup("<svg"), Markup('<svg role="img" aria-label="{}"').format(_("QR code")), 1)
