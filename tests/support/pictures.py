"""Pictures as cameras and programs save them."""

import io

from PIL import ExifTags, Image

RED, GREEN, BLUE, YELLOW = (220, 20, 20), (20, 200, 20), (20, 20, 220), (230, 230, 20)
OWNER = b"Camera of A. Seller"


def quarters(size=(80, 60)):
    """Red and green, above blue and yellow."""
    image = Image.new("RGB", (2, 2))
    image.putdata([RED, GREEN, BLUE, YELLOW])
    return image.resize(size, Image.Resampling.NEAREST)


def saved(image, kind="JPEG", **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def from_a_phone(kind="JPEG", orientation=6, size=(80, 60), **options):
    tags = Image.Exif()
    tags[ExifTags.Base.Orientation], tags[ExifTags.Base.Artist] = orientation, OWNER.decode()
    tags[ExifTags.IFD.GPSInfo] = {1: "N", 2: (52.0, 31.0, 12.0), 3: "E", 4: (13.0, 24.0, 18.0)}
    return saved(quarters(size), kind, exif=tags.tobytes(), xmp=OWNER, comment=OWNER, **options)


def opened(content):
    return Image.open(io.BytesIO(content))


def corners(content):
    """The nearest of the four colours in each quarter, row by row."""
    image = opened(content).convert("RGB")
    spots = [(image.width * x // 4, image.height * y // 4) for y in (1, 3) for x in (1, 3)]

    def nearest(pixel):
        gap = lambda colour: sum(abs(a - b) for a, b in zip(pixel, colour, strict=True))  # noqa: E731
        return min((RED, GREEN, BLUE, YELLOW), key=gap)

    return [nearest(image.getpixel(spot)) for spot in spots]


def upload(world, name, content, expect=201, **query):
    """Add a file to the world's auction through the API."""
    path = f"/api/v1{world.path}/files"
    response = world.owner.client.post(path, content=content, params={"name": name, **query})
    assert response.status_code == expect, response.text
    return response.json()
