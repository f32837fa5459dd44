import re

import pytest

import lotwise
from mechanisms import registry
from mechanisms.wording.vocabulary import PURCHASE, SALE
from tests.support.forgery import audited, recorded

LOTS = [{"lot": "Nature reserve", "ceiling": 90}, {"lot": "Unsold supply", "ceiling": 90}]
ASKS = [("Seller pays", "Nature reserve", 60), ("Revenue", "Nature reserve", 70)]


def test_a_purchase_has_its_own_word_for_everything():
    assert [name for name, word in vars(SALE).items() if getattr(PURCHASE, name) == word] == []


@pytest.mark.parametrize("name", registry.mechanisms())
def test_a_buyer_reads_no_word_of_selling_but_those_in_their_own_names(name):
    outcome = lotwise.clear(ASKS, lots=LOTS, procurement=True, mechanism=name)
    report, own = lotwise.describe(outcome), "Nature reserve|Unsold supply|Seller pays"
    assert set(re.findall(own, report)) == set(own.split("|"))
    claims = audited(recorded(outcome.book, mechanism=name)[0]).claims
    mechanism = registry.described(PURCHASE)[name]
    said = [report, mechanism.title, mechanism.summary, mechanism.trade_off]
    said += [f"{claim.statement} {claim.detail}" for claim in claims]
    text = re.sub(f"{own}|Revenue\\b(?! \\()|pay-as-bid|pay to lie", "", " ".join(said))
    assert not re.findall(r"(?i)\b(?:reserves?|revenue|sell\w*|\w*sold|supply|pays?)\b", text)
