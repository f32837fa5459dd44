"""Use an installed Lotwise, far from the checkout. `scripts/check-install` runs this."""

import json
import re
import subprocess
import sys
from pathlib import Path

from tests.support.servers import Server, environment


def main(python, folder):
    def run(*command):
        return subprocess.check_output(command, cwd=folder, env=environment(), text=True)

    def lotwise(*arguments):
        return run(Path(python).with_name("lotwise"), *arguments)

    home = Path(run(python, "-c", "import lotwise; print(lotwise.__file__)").strip()).parent
    assert folder.resolve() in home.resolve().parents, home
    bids = home / "examples" / "spectrum" / "bids.csv"
    assert json.loads(lotwise("clear", bids, "--max-bundle=3", "--json"))["lp_bound"] == 108
    lotwise("clear", bids, "--mechanism=core", "--out=result.xlsx")

    with Server(folder, python=python) as server:
        page = server.client.get(f"{server.url}/simulate").raise_for_status().text
        assert "Does lying pay?" in page
        static = re.findall(r'"(/static/[^"]+)"', page)
        assert static
        for address in static:
            server.client.get(server.url + address).raise_for_status()
        path, seats = server.open_auction(owner := server.join(), ["A"], 2, max_bundle=1)
        for (seat, key), amount in zip(seats, (9, 4), strict=True):
            server.call(
                "PUT", f"{seat}/sheet", key, version=0, bids=[{"lots": ["A"], "amount": amount}]
            )
        server.call("POST", f"{path}/close", owner)
        (folder / "record.json").write_text(json.dumps(server.record(owner, path)))
        assert server.call("GET", f"{path}/result", owner)["revenue"] == "4.00"
        lotwise("backup", "backup.zip", f"--data={server.data}")
    lotwise("audit", "record.json")
    print("The installed Lotwise cleared a file, served an auction, and audited it.")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
