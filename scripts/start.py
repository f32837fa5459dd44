"""Run lotwise in its own environment. With no arguments, serve auctions on localhost."""

import sys

from environment import become, program, set_up

if __name__ == "__main__":
    set_up()
    become(program("lotwise"), *(sys.argv[1:] if any(sys.argv[1:]) else ["serve"]))
