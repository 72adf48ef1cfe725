"""Reading pages and PDFs as a user would."""

import html
import io
import re

from django.utils.html import strip_tags
from pypdf import PdfReader


def text(response):
    page = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(strip_tags(page.replace("><", "> <"))).split())


def pdf_pages(content):
    return [
        " ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(io.BytesIO(content)).pages
    ]


def cells(**columns):
    """What an entry grid posts."""
    return {f"cell-{key}": values for key, values in columns.items()}
