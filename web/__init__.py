"""The HTTP layer: routes, templates and static files belong here, and no auction logic."""
