"""Keeps two lines of a template from running together."""

import re

from jinja2.ext import Extension

_TAG = re.compile(r"{%.*?%}|{#.*?#}")
_ENDS_IN_A_TAG = re.compile(r"(?m)^(.*{%.*[^-+\n])%}$")


class KeepLineBreaks(Extension):
    """`trim_blocks` drops the break after any tag. A line that writes something keeps it."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        """`+%}` is Jinja's own way to say so."""
        return _ENDS_IN_A_TAG.sub(_kept, source)


def _kept(line: re.Match[str]) -> str:
    return f"{line[1]}+%}}" if _TAG.sub("", line[0]).strip() else line[0]
