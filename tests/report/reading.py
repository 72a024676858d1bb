"""Reading a page without a browser."""

import base64
import html
import json
import re
import zlib

import numpy as np


def text_of(page):
    """The words of the page, without its scripts."""
    body = page.partition("<body>")[2].partition("<script")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def _unpacked(item):
    if "packed" not in item:
        return item
    return np.frombuffer(zlib.decompress(base64.b64decode(item["bytes"])), item["packed"])


def data_of(page):
    found = re.search(r'type="application/json">(.*?)</script>', page, re.DOTALL)
    return json.loads(found[1], object_hook=_unpacked)


def columns_of(page):
    """The table of areas, as lists by heading."""
    return {
        column["label"]: [[*column["texts"], None][code] for code in column["codes"]]
        if column["kind"] == "text"
        else column["values"].tolist()
        for column in data_of(page)["columns"]
    }


def legends_of(page):
    """Each layer's colours, by the name of the class."""
    return [
        {html.unescape(name): colour for colour, name in re.findall(r': (#\w+)"></i>(.*?)<', keys)}
        for keys in re.findall(r'<ul class="legend">(.*?)</ul>', page)
    ]


def code_of(page):
    return [html.unescape(code) for code in re.findall(r"<pre>(.*?)</pre>", page, re.DOTALL)]
