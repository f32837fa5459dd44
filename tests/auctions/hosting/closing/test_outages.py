from datetime import UTC, datetime

import pytest

from tests.support.live_crashes import LiveSale
from tests.support.servers import Server


@pytest.mark.thorough_only("postgresql")
def test_a_killed_server_loses_no_bid_and_gives_the_time_back(tmp_path, database):
    server = Server(tmp_path, workers=0, **database)
    with server:
        sale = LiveSale(server, server.join())
        struck = sale.bid_until(server.kill)
    with server:
        sale.assert_made_good(struck, datetime.now(UTC))
        sale.bid_until(lambda: None, more=1)
