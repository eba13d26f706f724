"""The options that make a capture the channel of `bound` and `choose`, and what was found in it."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..catalogue.link_selection import ChannelSelection
from ..formats.tables import Table
from ..model.code import Code
from ..model.errors import InputError, as_list
from .frames import FileOptions, FramingOptions, ValueOptions
from .messages import flag_of
from .options.code import CodeOptions
from .options.declaration import option
from .progress import announcing_compilation
from .table_parts import scientific

if TYPE_CHECKING:
    from ..results.capture import Capture


@dataclass(kw_only=True)
class CaptureOptions:
    """A file of received LLRs, the bits that were sent, and the options by which decode reads."""

    capture: Annotated[
        str | None,
        option(
            "--capture",
            "Take the channel from these received LLRs, in any file that decode reads. The "
            "options under Input and Framing, and --interleave, then describe that file.",
            "FILE",
            "Capture",
        ),
    ] = None
    sent: Annotated[
        str | None,
        option(
            "--sent",
            "Say which bits were sent in the capture: zeros, those that decoding the frames gives, "
            "or the codewords in a file of bits or symbols.",
            "zeros|decoded|FILE",
            "Capture",
        ),
    ] = None
    file: FileOptions
    values: ValueOptions
    framing: FramingOptions

    def measured(
        self, channel: ChannelSelection, code: Code, options: CodeOptions
    ) -> ChannelSelection:
        """Return the channel with the capture's statistics, or as it is if there is no capture."""
        if self.capture is None:
            for group in (self.file, self.values, self.framing):
                for name, value in vars(group).items():
                    if value != getattr(type(group), name):
                        raise InputError(f"{flag_of(name)} is for a capture: give --capture too")
            if self.sent is not None:
                raise InputError("--sent is for a capture: give --capture too")
            return channel
        *others, depth = as_list(channel.settings.get("interleave")) or [1]
        channel = channel._replace(settings={**channel.settings, "interleave": others or None})
        channel.check_for_capture()
        from ..api.captures.signs import has_frames, measure
        from ..formats.frames.reader import read_blocks

        assert isinstance(depth, int)
        framing = self.framing.build_at(depth, self.values.bit_order)
        source = self.file.source(self.capture, code, options, self.values.input, framing)
        pieces = read_blocks(
            dataclasses.replace(source, unframed=not has_frames(framing, self.sent))
        )
        with announcing_compilation():
            found = measure(code, pieces, self.sent, self.values.convention(), framing)
        return channel._replace(capture=found)


def capture_tables(capture: "Capture | None") -> list[Table]:
    """Return the table of what was found in a capture, if there is one."""
    if capture is None:
        return []
    factor = capture.true_llr_factor
    cells: dict[str, list[object]] = {
        "bits": [capture.bits],
        "wrong bits": [round(capture.wrong.sum())],
        "raw BER": [scientific(capture.raw_ber)],
        "true LLR factor": ["unknown" if factor is None else f"{factor:.3g}"],
    }
    note = (
        "The LLRs times that factor predict the errors best; 1 means that the LLRs are true. The "
        "scale of the LLRs matters to no decoder but KV."
    )
    return [Table("The capture", cells, [note])]
