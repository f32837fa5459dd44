"""One tender through every stage, with figures and names that can be told wherever they turn up.

Its twin has other rivals, at other prices, and another baseline and incumbent. The three watched
suppliers get the same ranks, lights and awards in both, so they should not be able to tell the two
apart.
"""

from collections import defaultdict
from decimal import Decimal

from tests.support import scenarios
from tests.support import tenders_hosted as hosted
from tests.support.pictures import upload
from tests.support.teams import put_up_public_page

WATCHED = WINNER, LOSER, OUTSIDER = "Wintergreen", "Lodestone", "Outrigger"
STAGES = [
    *("draft", "round 1", "closed", "review", "round 2, rank", "round 3, none", "round 4, light"),
    *("approved", "declined", "approved again", "cancelled"),
]
"""A round is open, with that feedback. A closed one's scenarios are still to be solved."""
UNITS = {"Lyon": 11, "Milan": 7, "Oslo": 3, "Porto": 2}
BASELINES = {"Lyon": "88317.61", "Milan": "86429.67", "Oslo": "84531.71", "Porto": "82643.73"}
OWN_PRICES = {
    WINNER: {"Lyon": "41137.19", "Milan": "47815.47", "Oslo": "93284.83"},
    LOSER: {"Lyon": "64461.31", "Milan": "36794.43", "Porto": "91856.89"},
    OUTSIDER: {"Lyon": "975572.37"},
}
RIVALS_PRICES = (
    {"Lyon": "52248.23", "Milan": "21683.41"},
    {"Lyon": "55359.29", "Milan": "58926.53", "Oslo": "71392.59", "Porto": "68175.79"},
)


class Story:
    """`stages` yields the name of each as it is reached."""

    def __init__(self, world, *, twin=False, **terms):
        self.world, self.terms, self.factor = world, terms, Decimal("1.0237" if twin else 1)
        self.rivals = ("Zanzibar", "Aardwolf") if twin else ("Basilisk", "Yellowfin")
        self.private = ["Pelagic", "Nomadic"] if twin else ["Heirloom", "Quixotic"]
        self.baselines = {lot: self.scaled(price) for lot, price in BASELINES.items()}
        self.figures = defaultdict(set)
        """All that each supplier has offered, and what that comes to."""
        self.sealed = set()
        """Those of them that were first offered in the open round."""
        self.ids = {}

    def scaled(self, price, by=1):
        return (Decimal(price) * self.factor * by).quantize(Decimal("0.01"))

    def secrets_from(self, name):
        """The words and the amounts that this supplier must never be shown."""
        words = [other for other in (*WATCHED, *self.rivals) if other != name] + self.private
        amounts = {n for other, own in self.figures.items() if other != name for n in own}
        amounts |= {n * times for lot, n in self.baselines.items() for times in (1, UNITS[lot])}
        return words, amounts

    def stages(self):
        world, owner = self.world, self.world.owner
        self._draft()
        yield "draft"
        world.open()
        self._offer_first()
        yield "round 1"
        self._close()
        yield "closed"
        self._weigh()
        yield "review"
        for number, feedback in enumerate(("rank", "none", "light"), 2):
            shortlist = [s for name, s in self.suppliers.items() if name != OUTSIDER]
            hosted.open_next(world, shortlist, feedback=feedback)
            self._offer_rivals(Decimal("0.987") ** (number - 1))
            yield f"round {number}, {feedback}"
            self._close()
            world.work()
        approval = scenarios.approve(world, self.chosen)
        self.figures["the buyer"].add(Decimal(approval["result"]["cost"]))
        owner.api("POST", f"{world.path}/invoices")
        yield "approved"
        self.decline(self.rivals[0])
        yield "declined"
        scenarios.approve(world, self.chosen)
        yield "approved again"
        self.decline(self.rivals[1])
        owner.api("POST", f"{world.path}/cancel", {})
        yield "cancelled"

    def decline(self, name):
        supplier, why = self.suppliers[name], {"reason": f"{name} has no drivers."}
        supplier.api("POST", f"/bidders/{supplier.id}/award/decline", why)
        self.world.work()

    def _draft(self):
        world, (first, second), (incumbent, note) = self.world, self.rivals, self.private
        holders = incumbent, first, incumbent, second
        lots = [
            {"name": lot, "supply": UNITS[lot], "baseline": str(self.baselines[lot])}
            | {"details": {"mode": "Road"}, "private": {"incumbent": holder, "remark": note}}
            for lot, holder in zip(UNITS, holders, strict=True)
        ]
        hosted.draft(world, lots, ("Idle", "Idler"), may_raise=False, **self.terms)
        people = [
            {"name": name, "email": f"{name}@example.org", "details": {"parent": f"{name} Group"}}
            for name in (*WATCHED, *self.rivals)
        ]
        invited = world.owner.api("POST", f"{world.path}/bidders", {"bidders": people})
        self.suppliers = {one["name"]: world.accept(one) for one in invited}
        self.invitations = {one["name"]: one["token"] for one in invited}
        cap = {"measure": "units", "at_most": "20"}
        limits = [
            cap | {"rule": f"Cap {first}", "bidders": first},
            cap | {"rule": f"Wean off {incumbent}", "lots": f"incumbent={incumbent}"},
            cap
            | {"rule": "Group", "bidders": f"parent={second} Group", "scenario": f"No {second}"},
        ]
        world.owner.api("PUT", f"{world.path}/limits", {"limits": limits})
        world.owner.api("PUT", f"{world.path}/payment", {"name": "Works"})
        put_up_public_page(world)
        self.ids["file_id"] = upload(world, "map.pdf", b"%PDF")["id"]

    def _offer_first(self):
        for name, prices in OWN_PRICES.items():
            self._offer(name, {lot: Decimal(price) for lot, price in prices.items()})
        self._offer_rivals(1)
        rival, question = self.suppliers[self.rivals[0]], f"May {self.rivals[0]} use rail?"
        asked = rival.api("POST", f"/bidders/{rival.id}/questions", {"question": question})
        self.ids["question_id"] = asked["id"]

    def _offer_rivals(self, by):
        first, second = ({k: self.scaled(p, by) for k, p in own.items()} for own in RIVALS_PRICES)
        discount = {"lots": [], "at_least": 1, "percent": "3"}
        self._offer(self.rivals[0], first, discounts=[discount])
        ask = self.scaled("317468.97", by)
        self._offer(self.rivals[1], second, packages=[{"lots": ["Oslo", "Porto"], "ask": str(ask)}])
        self._note(self.rivals[0], {first["Milan"] * UNITS["Milan"] * Decimal("0.97")})
        self._note(self.rivals[1], {ask})

    def _offer(self, name, prices, **more):
        hosted.offer(self.suppliers[name], {lot: str(p) for lot, p in prices.items()}, **more)
        self._note(name, {p * times for lot, p in prices.items() for times in (1, UNITS[lot])})

    def _note(self, name, amounts):
        self.figures[name] |= amounts
        self.sealed |= amounts

    def _close(self):
        hosted.close(self.world)
        self.sealed = set()

    def _weigh(self):
        world, (first, second) = self.world, self.rivals
        world.work()
        self.chosen = f"Favour {second}"
        favour = {"rule": f"{second} before {first}", "measure": "spend", "bidders": second}
        self.ids["scenario_id"] = scenarios.add(world, self.chosen, favour | {"adjust": "-1"})["id"]
        offers = [{"supplier": name, "lots": ["Lyon"]} for name in (OUTSIDER, LOSER, first)]
        world.owner.api("POST", f"{world.path}/queries", {"round": 1, "offers": offers})
