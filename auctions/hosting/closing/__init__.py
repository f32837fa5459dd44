"""From the close to the result: the workers, the draw, and what each person is shown."""
