"""Font files: HarfBuzz shapes text with them, and FreeType draws their glyphs."""
import ctypes
import struct
from ctypes import c_char_p, c_int, c_void_p
from functools import lru_cache
from typing import Any, NamedTuple

import freetype
import numpy as np

from .common import Bytes

HARFBUZZ = ctypes.CDLL("libharfbuzz.so.0")
LEFT_TO_RIGHT, RIGHT_TO_LEFT = 4, 5


def bind(name: str, *parameters: Any) -> Any:
    return ctypes.CFUNCTYPE(c_void_p, *parameters)((f"hb_{name}", HARFBUZZ))


face_of = bind("ft_face_create_referenced", c_void_p)
font_of = bind("font_create", c_void_p)
clear = bind("buffer_clear_contents", c_void_p)
add_text = bind("buffer_add_utf32", c_void_p, c_char_p, c_int, c_int, c_int)
set_direction = bind("buffer_set_direction", c_void_p, c_int)
language_of = bind("language_from_string", c_char_p, c_int)
set_language = bind("buffer_set_language", c_void_p, c_void_p)
guess_script = bind("buffer_guess_segment_properties", c_void_p)
shape_buffer = bind("shape", c_void_p, c_void_p, c_char_p, c_int)
glyphs_of = bind("buffer_get_glyph_infos", c_void_p, c_void_p)
positions_of = bind("buffer_get_glyph_positions", c_void_p, c_void_p)
BUFFER = bind("buffer_create")()
#: Both hb_glyph_info_t and hb_glyph_position_t are five 32-bit numbers.
RECORD = struct.Struct("5i")


class Glyph(NamedTuple):
    """A bitmap, with its corner measured from the pen on the baseline."""
    pixels: Bytes
    left: int
    top: int
    advance: float


class Shaped(NamedTuple):
    """A glyph of shaped text. Lengths are in ems."""
    glyph: int
    #: Where the characters that it shows begin in the text.
    cluster: int
    advance: float
    x: float
    y: float


class Font:
    """`name` is a path, then `#` and the number of the face in that file."""

    def __init__(self, name: str) -> None:
        path, _, index = name.rpartition("#")
        self.face = freetype.Face(path, int(index))
        self.shaper = font_of(face_of(self.face._FT_Face))
        self.em = self.face.units_per_EM
        self.size = 0

    def index(self, char: str) -> int:
        """0 if the font lacks it."""
        return int(self.face.get_char_index(ord(char)))

    def shape(self, text: str, right_to_left: bool, features: str, language: str) -> list[Shaped]:
        """From left to right. `features` are such as "+onum -liga"."""
        clear(BUFFER)
        add_text(BUFFER, text.encode("utf-32-le"), len(text), 0, len(text))
        set_direction(BUFFER, RIGHT_TO_LEFT if right_to_left else LEFT_TO_RIGHT)
        set_language(BUFFER, language_of(language.encode(), -1))
        guess_script(BUFFER)
        shape_buffer(self.shaper, BUFFER, *feature_records(features))
        count = ctypes.c_uint()
        infos, positions = (
            RECORD.iter_unpack(ctypes.string_at(get(BUFFER, ctypes.byref(count)),
                                                count.value * RECORD.size))
            for get in (glyphs_of, positions_of))
        return [Shaped(info[0], info[2], place[0] / self.em, place[2] / self.em, place[3] / self.em)
                for info, place in zip(infos, positions)]


@lru_cache(maxsize=None)
def feature_records(features: str) -> tuple[bytes, int]:
    return b"".join(word[:0:-1].encode() + struct.pack("Iii", word[0] == "+", 0, -1)
                    for word in features.split()), len(features.split())


@lru_cache(maxsize=None)
def open_font(name: str) -> Font:
    return Font(name)


@lru_cache(maxsize=1_500_000)
def draw(name: str, size: int, glyph: int, bilevel: bool = False) -> Glyph:
    """`size` is in pixels to the em. Printers and old screens have bilevel pixels."""
    font = open_font(name)
    if font.size != size:
        font.size = size
        font.face.set_pixel_sizes(0, size)
    flags = freetype.FT_LOAD_RENDER | freetype.FT_LOAD_NO_BITMAP
    # Hinting is slow, and changes little in large type.
    flags |= (freetype.FT_LOAD_TARGET_MONO if bilevel
              else freetype.FT_LOAD_NO_HINTING if size > 30 else 0)
    font.face.load_glyph(glyph, flags)
    slot = font.face._FT_Face.contents.glyph.contents
    rows, pitch = slot.bitmap.rows, slot.bitmap.pitch
    pixels = np.frombuffer(ctypes.string_at(slot.bitmap.buffer, rows * pitch), np.uint8)
    pixels = pixels.reshape(rows, pitch)
    if bilevel:
        pixels = np.unpackbits(pixels, axis=1) * np.uint8(255)
    return Glyph(pixels[:, :slot.bitmap.width], slot.bitmap_left, -slot.bitmap_top,
                 slot.advance.x / 64)


def draw_character(name: str, size: int, char: str, bilevel: bool = False) -> Glyph:
    return draw(name, size, open_font(name).index(char), bilevel)
