"""From GeoJSON, or pins on a picture, to a drawing of the lots."""
