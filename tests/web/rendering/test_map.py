import re
from decimal import Decimal

from auctions.files.maps.drawing import pins
from auctions.hosting.setup.fields import currency_today
from auctions.hosting.setup.maps import LotMap
from web.rendering.environment import ENVIRONMENT

MAPS = ENVIRONMENT.get_template("parts/map.html").module
NAMES = ['"><b>A', "B", "<i>C"]
SPOTS = {spot["lot"]: spot for spot in pins({NAMES[0]: (100, 100), "B": (300, 100)})}
LOT_MAP = LotMap({name: position for position, name in enumerate(NAMES)}, None, SPOTS, 400, 200)


def test_every_lot_is_one_checkbox_on_the_map_or_beside_it_and_names_stay_text():
    page = MAPS.frame(LOT_MAP, picked=["B"])
    boxes = re.findall(r"<input [^>]*>", page)
    assert [" checked" in box for box in boxes] == [False, True, False]
    assert not re.search("<b>|<i>", page)


def test_what_changes_with_a_bid_has_its_group_and_no_geometry_or_input():
    leading = [(7, NAMES[1:], Decimal(900)), (4, NAMES[:1], Decimal("12.50"))]
    marks = MAPS.marks(LOT_MAP, leading, currency_today("EUR"))
    assert re.findall(r'href="#lot-(\d)"', marks) == ["0", "1"]
    assert re.findall(r"#(\d)<", marks) == ["4", "7", "7"]
    assert re.findall(r"€[^<]*", marks) == ["€12.50", "€900 for 2", "€900 for 2"]
    assert not re.search("<path|<input", marks)
