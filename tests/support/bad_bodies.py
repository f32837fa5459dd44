"""The application's routes, and bodies that are costly to parse or to validate."""

from functools import cache

from fastapi.routing import iter_route_contexts

from web.app import create_app

OPEN_PAGES = ("/audit", "/review", "/simulate", "/solve")
"""They start work for anyone, under limits of their own."""
_JSON, _FORM = "application/json", "application/x-www-form-urlencoded"
_PART = b'--x\r\nContent-Disposition: form-data; name="a"\r\n\r\nb\r\n'


def routes():
    found = iter_route_contexts(create_app(None).routes)
    return sorted(f"{m} {r.path}" for r in found for m in set(r.methods or ["GET"]) - {"HEAD"})


@cache
def bad_bodies(size):
    """By name: the content type, and a body of just under `size` bytes."""

    def filled(start, item, end):
        return start + item * ((size - len(start) - len(end)) // len(item)) + end

    unknown = b",".join(b'"%07d":0' % n for n in range(size // 12 - 1))
    return {
        "empty bids": (_JSON, filled(b'{"version":0,"bids":[', b"{},", b"{}]}")),
        "numbers for lots": (_JSON, filled(b'{"bids":[{"lots":[', b"0,", b"0]}]}")),
        "empty lists": (_JSON, filled(b'{"lots":[', b"[],", b"[]]}")),
        "unknown fields": (_JSON, b"{" + unknown + b"}"),
        "nesting": (_JSON, filled(b"", b"[", b"")),
        "escapes": (_FORM, filled(b"a=", b"%41", b"")),
        "fields": (_FORM, filled(b"", b"lot=b&", b"")),
        "separators": (_FORM, filled(b"", b"&", b"")),
        "parts": ("multipart/form-data; boundary=x", filled(b"", _PART, b"--x--\r\n")),
        "line breaks": ("multipart/form-data; boundary=x", filled(_PART, b"\r\n-", b"")),
    }
