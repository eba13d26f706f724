"""Reading frames from a user's file, for `decode` and `encode`."""

from collections.abc import Iterator

from ...formats import files
from ...formats.frames.framing import Framing
from ...formats.frames.reader import read_blocks
from ...formats.frames.source import FrameSource
from ...model.arrays import Floats
from ...model.code import Code, as_code
from ..request.docstrings import public


@public
def read_frames(
    code: Code | str,
    path: files.PathLike,
    *,
    input: str = "llrs",
    messages: bool = False,
    type: str | None = None,
    layout: str | None = None,
    radix: int | None = None,
    variable: str | None = None,
    interleave: int = 1,
    sync: str | None = None,
    codewords: int = 1,
) -> Iterator[Floats]:
    """Read a file of frames a block at a time, as the commands `decode` and `encode` do.

    Parameters
    ----------
    {code}
    path : path
        The file to read: text, a .npy, .npz or .mat file, or a raw stream. `-` is standard input.
    input : {'llrs', 'bits', 'symbols'}
        The type of the values in the file.
    messages : bool
        If true, a frame is a message of K symbols, and not a received word of N symbols.
    {file}
    interleave : int
        The number of interleaved frames that each returned row holds.
    sync : str, optional
        The sync marker in the file. The values are then returned as flat pieces of one stream, in
        which `decode` finds the frames.
    codewords : int
        The number of blocks that follow each sync marker, one after another.

    Returns
    -------
    iterator of ndarray
        Each block has one frame a row, with the values as they stand in the file.

    Notes
    -----
    docs/formats.md has the rules. A warning reports any assumption or leftover values.

    Examples
    --------
    >>> import tempfile
    >>> import numpy as np
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.ones(42, "f4").tofile(f"{folder}/capture.f32")
    ...     [block.shape for block in read_frames(Code(7, 3), f"{folder}/capture.f32")]
    [(2, 21)]
    """
    code = as_code(code)
    framing = Framing(interleave=interleave, sync=sync, codewords=codewords)
    return read_blocks(
        FrameSource(path, code, input, messages, type, layout, radix, variable, framing)
    )
