"""The values of the options that describe the format of a file of frames."""

INPUTS = ("llrs", "bits", "symbols")
BIT_ORDERS = ("msb", "lsb")
SYMBOL_ORDERS = ("high", "low")
RANDOMISERS = ("ccsds", "ccsds-long", "none")
MARKERS = {"ccsds": "1ACFFC1D"}  # docs/codes.md gives the source
ERASED = -1  # in hard input, this value marks an erased bit or symbol
LAYOUTS = ("rows", "columns", "flat")
_ENDINGS = {
    "float32": "f32 float32 float",
    "float64": "f64 float64",
    "int8": "i8 s8 int8 soft",
    "int16": "i16 s16 int16",
    "uint8": "u8 uint8",
    "uint16": "u16 uint16",
}
TYPES = tuple(_ENDINGS)
ENDINGS = {f".{ending}": name for name, row in _ENDINGS.items() for ending in row.split()}
