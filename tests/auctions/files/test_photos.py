import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms

from auctions.files import attached, photos
from auctions.files.loading import Upload
from mechanisms.model.errors import InputError
from tests.support.pictures import (
    BLUE,
    GREEN,
    OWNER,
    RED,
    YELLOW,
    corners,
    from_a_phone,
    opened,
    quarters,
    saved,
)

KINDS = ["JPEG", "PNG", "WEBP", "AVIF"]
# From the Exif standard's table of where a picture's first row and first column belong.
UPRIGHT = {
    1: [RED, GREEN, BLUE, YELLOW],
    2: [GREEN, RED, YELLOW, BLUE],
    3: [YELLOW, BLUE, GREEN, RED],
    4: [BLUE, YELLOW, RED, GREEN],
    5: [RED, BLUE, GREEN, YELLOW],
    6: [BLUE, RED, YELLOW, GREEN],
    7: [YELLOW, GREEN, BLUE, RED],
    8: [GREEN, YELLOW, RED, BLUE],
}
SAMPLES = [from_a_phone(kind) for kind in KINDS]


def prepared(content, name="IMG_1.JPG"):
    return attached.prepare([Upload(name, content)])[0]


@pytest.mark.parametrize("kind", KINDS)
def test_a_photo_comes_out_upright_and_with_nothing_but_its_pixels(kind):
    for orientation, expected in UPRIGHT.items():
        sent = from_a_phone(kind, orientation)
        assert OWNER in sent
        file = prepared(sent + b"<script>" + OWNER)
        for content in (file.content, file.thumbnail):
            assert corners(content) == expected, orientation
            assert OWNER not in content
            assert not opened(content).getexif()


def test_a_large_photo_is_reduced_and_keeps_its_shape():
    file = prepared(from_a_phone(size=(4032, 3024)))
    assert (opened(file.content).size, opened(file.thumbnail).size) == ((1920, 2560), (360, 480))


@pytest.mark.parametrize(
    ("image", "kind", "expected"),
    [
        (Image.new("RGBA", (9, 9), (0, 0, 0, 0)), "PNG", (255, 255, 255)),
        (Image.new("LA", (9, 9), (0, 128)), "PNG", (127, 127, 127)),
        (Image.new("I;16", (9, 9), 2**15), "PNG", (127, 127, 127)),
        (Image.new("1", (3000, 1), 1), "PNG", (255, 255, 255)),
        (Image.new("RGB", (9, 9), RED).quantize(), "PNG", RED),
        (Image.new("CMYK", (9, 9), (0, 255, 255, 0)), "JPEG", (255, 0, 0)),
        (Image.new("L", (9, 9), 90), "JPEG", (90, 90, 90)),
    ],
)
def test_every_kind_of_pixel_keeps_its_colour(image, kind, expected):
    pixel = opened(prepared(saved(image, kind)).content).getpixel((0, 0))
    assert pixel == pytest.approx(expected, abs=3)


def test_a_colour_profile_is_applied_and_a_faulty_one_or_faulty_tags_are_ignored():
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"????").replace(b"bXYZ", b"rXYZ").replace(b"????", b"bXYZ")
    assert corners(prepared(saved(quarters(), icc_profile=swapped)).content)[::2] == [BLUE, RED]
    for kind in ("JPEG", "PNG", "WEBP"):
        faulty = saved(quarters(), kind, icc_profile=b"none", exif=b"Exif\0\0not a TIFF")
        assert corners(prepared(faulty).content) == UPRIGHT[1]


def png_claiming(side):
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    real = saved(quarters(), "PNG")
    return real[:12] + header + struct.pack(">I", zlib.crc32(header)) + real[33:]


def test_every_file_that_cannot_be_used_is_named_with_its_cause():
    causes = {
        "Export it as JPEG": b"\0\0\0\x18ftypheic\0\0\0\0mif1heic",
        "damaged or incomplete": SAMPLES[0][:-60],
        "at most 80 megapixels": png_claiming(9_000),
        "80 megapixels": png_claiming(60_000),
        "is empty": b"",
        "limit of 25 MB": bytes(25_000_001),
    }
    with pytest.raises(InputError) as refusal:
        attached.prepare([Upload(f"{n}.jpg", data) for n, data in enumerate(causes.values())])
    for n, (cause, problem) in enumerate(zip(causes, refusal.value.problems, strict=True)):
        assert (problem.place, cause in problem.cause) == (f'"{n}.jpg"', True)


@given(st.sampled_from(SAMPLES), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 255))))
def test_a_corrupted_photo_is_shown_or_refused_or_a_download(sample, changes):
    data = bytearray(sample)
    for place, byte in changes:
        data[int(place * (len(data) - 1))] = byte
    try:
        file = prepared(bytes(data))
    except InputError:
        assert photos.format_of(data)
    else:
        assert OWNER not in file.content if file.photo_type else file.content == data


@pytest.mark.parametrize(
    ("sent", "content", "name"),
    [
        ("C:\\Users\\me\\plan v1.2.pdf", b"%PDF", "plan v1.2.pdf"),
        ("../../a\r\nb\u202efdp.exe", b"MZ", "a bfdp.exe"),
        ("..", b"x", "file"),
        ("page.html", SAMPLES[0], "page.jpg"),
        ("Lot 1.2", SAMPLES[1], "Lot 1.2.png"),
        ("front.webp", SAMPLES[2], "front.jpg"),
    ],
    ids=range(6),
)
def test_a_name_is_only_a_name(sent, content, name):
    assert prepared(content, sent).name == name
