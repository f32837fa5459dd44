"""Every file of routes. The API's manual has this order."""

from importlib import import_module

from fastapi import APIRouter


def _routers(package: str, files: str) -> list[APIRouter]:
    return [import_module(f"web.{package}.{name}").router for name in files.split()]


PAGES = [
    *_routers("pages", "home audit documents solve simulate watching joining board"),
    *_routers("pages.organiser", "account auction rules rehearsal limits catalogue lots amending"),
    *_routers("pages.organiser", "questions bidders requests team outcome letters"),
    *_routers(
        "pages.organiser", "tender rounds queries scenarios sentences award console clerk maps"
    ),
    *_routers("pages.bidder", "entry bid upload catalogue questions conditions letter shortfalls"),
    *_routers("pages.bidder", "quotes queries award live"),
]
API = [
    *_routers("api", "accounts auctions rehearsal limits catalogue amending people team joining"),
    *_routers("api", "watching results letters bidding wishes shortfalls records"),
    *_routers("api", "rounds offers queries scenarios awards ascending events maps"),
]
