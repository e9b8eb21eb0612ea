"""Reads a page's forms as a browser would send them."""

import html
import re
from html.parser import HTMLParser


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self._name, self._in_text = [], None, False

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        if tag == "form":
            self.forms.append({})
        elif tag == "input" and own["type"] == "checkbox":
            self.forms[-1] |= {own["name"]: "on"} if "checked" in own else {}
        elif tag == "input" and own["type"] != "file":
            self.forms[-1][own["name"]] = own["value"]
        elif tag in ("select", "textarea"):
            self._name, self._in_text = own["name"], tag == "textarea"
            self.forms[-1][self._name] = ""
        elif tag == "option" and "selected" in own:
            self.forms[-1][self._name] = own["value"]

    def handle_data(self, data):
        if self._in_text:
            self.forms[-1][self._name] += data.replace("\n", "\r\n")

    def handle_endtag(self, tag):
        self._in_text = False


def form_of(page, number=0):
    parser = _Forms()
    parser.feed(page)
    return parser.forms[number]


def text_of(reply):
    body = reply.text.partition("<main")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", f"<{body}")).split())


def mistakes_of(reply):
    """By the box that names each as its description."""
    found = re.findall(r'id="mistake-([^"]*)">([^<]*)', reply.text)
    assert all(f'aria-describedby="mistake-{name}' in reply.text for name, _ in found)
    return {name: html.unescape(why) for name, why in found}
