"""A tender's scenarios, by API."""


def scenario(world, name="Lowest cost"):
    listed = world.owner.api("GET", f"{world.path}/scenarios")["items"]
    return next(found for found in listed if found["name"] == name)


def add(world, name, *rules):
    """Add a scenario, and solve it."""
    world.owner.api("POST", f"{world.path}/scenarios", {"name": name, "rules": list(rules)})
    world.work()
    return scenario(world, name)


def approve(world, name="Lowest cost", expect=None):
    """Solve whatever is due first."""
    world.work()
    chosen = scenario(world, name)
    path = f"{world.path}/scenarios/{chosen['id']}/approve"
    return world.owner.api("POST", path, {"seen": chosen["seen"] or ""}, expect)
