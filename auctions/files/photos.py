"""A photo as a camera saved it, made into one that is safe to show.

Only its pixels are kept. So no location, owner or script can travel in it.
"""

import io
import warnings
from contextlib import suppress
from dataclasses import dataclass, field

from PIL import ExifTags, Image, ImageCms, ImageOps

from auctions.files.findings import CellError

MOST_PIXELS = 80_000_000
LONGEST_SIDE = 2560
_THUMBNAIL_SIDE = 480
_LARGEST_PNG = 1_500_000
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_TOO_MANY_PIXELS = f"a photo may have at most {MOST_PIXELS // 10**6} megapixels. Save it smaller."


@dataclass(frozen=True)
class Photo:
    """`content` is a `jpeg` or a `png`, and the thumbnail always a JPEG."""

    kind: str
    content: bytes = field(repr=False)
    thumbnail: bytes = field(repr=False)


def format_of(data: bytes) -> str | None:
    """The kind of photo that a file is, by its first bytes and whatever its name."""
    if data.startswith(b"\xff\xd8\xff"):
        return "JPEG"
    if data.startswith(b"\x89PNG\r\n\x1a\n"):
        return "PNG"
    if data.startswith(b"RIFF") and data[8:12] == b"WEBP":
        return "WEBP"
    if data[4:8] == b"ftyp" and b"avif" in data[8:32]:
        return "AVIF"
    return "HEIC" if data[4:8] == b"ftyp" and data[8:12] in _HEIF_BRANDS else None


def read_photo(data: bytes, kind: str) -> Photo:
    """A photo upright, in sRGB and within `LONGEST_SIDE`. A drawing in PNG stays one."""
    if kind == "HEIC":
        raise CellError(
            "most browsers cannot show a HEIC photo. Export it as JPEG. On an iPhone, choose it "
            "from the photo library, or set Camera, Formats to Most Compatible."
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # Cameras write faulty tags.
            image = _pixels(Image.open(io.BytesIO(data), formats=[kind]))
    except Image.DecompressionBombError:
        raise CellError(_TOO_MANY_PIXELS) from None
    except (CellError, MemoryError):
        raise
    except Exception:  # Each of Pillow's decoders has its own ways to fail.
        raise CellError("this photo is damaged or incomplete. Save it again.") from None
    small = image.copy()
    small.thumbnail((_THUMBNAIL_SIDE, _THUMBNAIL_SIDE))
    if kind == "PNG" and len(drawing := _saved(image, "PNG")) <= _LARGEST_PNG:
        return Photo("png", drawing, _saved(small, "JPEG"))
    return Photo("jpeg", _saved(image, "JPEG"), _saved(small, "JPEG"))


def _pixels(image: Image.Image) -> Image.Image:
    if image.width * image.height > MOST_PIXELS:
        raise CellError(_TOO_MANY_PIXELS)
    scale = min(1, LONGEST_SIDE / max(image.size))
    size = max(1, round(image.width * scale)), max(1, round(image.height * scale))
    image.draft(None, size)
    image.load()
    turn, profile = _orientation(image), image.info.get("icc_profile")
    if image.mode.startswith("I"):  # Converting would clip 16 bits, and not scale them.
        image = image.point(lambda grey: grey / 257).convert("L")
    if image.has_transparency_data or image.mode not in ("RGB", "CMYK"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image = image.resize(size, Image.Resampling.LANCZOS, reducing_gap=2)
    plain = Image.new("RGB", size, "white")
    plain.paste(_in_srgb(image, profile), mask=image if image.mode == "RGBA" else None)
    plain.getexif()[ExifTags.Base.Orientation] = turn
    return ImageOps.exif_transpose(plain)


def _orientation(image: Image.Image) -> object:
    """A photo whose tags cannot be read is shown as it lies, as browsers show it."""
    with suppress(SyntaxError, ValueError, OSError):
        return image.getexif().get(ExifTags.Base.Orientation, 1)
    return 1


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    """Phones use a wider space, whose colours would look dull once its profile is gone."""
    if profile:
        with suppress(ImageCms.PyCMSError, OSError):
            own, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, own, srgb, outputMode="RGB") or image
    return image.convert("RGB")


def _saved(image: Image.Image, kind: str) -> bytes:
    image.save(file := io.BytesIO(), kind, quality=85)
    return file.getvalue()
