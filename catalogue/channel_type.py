"""The types of channel output, such as soft values or erasures, which decide the usable bounds."""

import enum


class ChannelType(enum.Enum):
    """What a channel delivers to the decoder, such as soft values, hard bits or erasures."""

    SOFT = "independent bits, each with a reliability"
    ERASURES = "independent erasures among bits that are certain"
    BIT_ERRORS = "independent bit errors, all equally reliable"
    BURSTS = "errors that depend on one another, all equally reliable"
    MEMORY = "LLRs that depend on one another"
