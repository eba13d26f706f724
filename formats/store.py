"""The store: an append-only CSV file of the counts from simulated frames (docs/formats.md)."""

import codecs
import hashlib
import math
import os
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.errors import InputError, warn
from ..model.tally import BitErrors, Tally, WeightedCount
from . import files

VERSIONS = ("1", "2", "3", "4")  # all formats have the same columns, and may share a file
HEADER = (
    "rsbounds_store,key,n,k,m,polynomial,first_root,step,dual_basis,decoder,channel,point,group,"
    "judge,sampler,seed,batch,frames,failures,errors,errors_log_sum,errors_log_squares,"
    "list_misses,misses_log_sum,misses_log_squares,tilt,crc32"
)
COLUMNS = HEADER.split(",")
PILOT_BATCH = -len(VERSIONS)  # a pilot run is saved as the batch number -1 times its format
Description = dict[str, str]  # an experiment's cells, from column `n` to `seed`
Values = dict[str, list[float]]


class BatchId(NamedTuple):
    """The identity of a saved batch of simulated frames. Rows with equal identities count once."""

    key: str
    batch: int
    frames: int


class Row(NamedTuple):
    """One line of the CSV file of saved simulation counts, both as text and parsed."""

    line: str
    batch_id: BatchId
    tally: Tally
    values: Values


def key_of(experiment: Description) -> str:
    """Return a short hash of a simulation's whole description, as its key in the results file."""
    return hashlib.sha256(",".join(experiment.values()).encode()).hexdigest()[:16]


class Store:
    """A CSV file of counts from batches of simulated frames: read when opened, then appended to."""

    def __init__(self, path: files.PathLike):
        self.path = path
        if str(path) == "-" or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(f"{path} cannot be used as a store: give the path of a file")
        self.rows: dict[BatchId, Row] = {}
        if os.path.exists(path):
            for row in read_rows(path):
                if row.batch_id not in self.rows or row.tally.undetected:
                    self.rows[row.batch_id] = row
        self.append([])  # a path that cannot be written is refused before any work

    def find(self, experiment: Description, batch: int, frames: int) -> Row | None:
        """Return the saved counts of a simulated batch of exactly `frames` frames, or None."""
        return self.rows.get(BatchId(key_of(experiment), batch, frames))

    def find_pilot(self, experiment: Description) -> Row | None:
        """Return importance sampling's saved pilot run or None, preferring the newest format."""
        found = (self.find(experiment, batch, 0) for batch in range(PILOT_BATCH, 0))
        return next(filter(None, found), None)

    def add(
        self, experiment: Description, batch: int, tally: Tally, values: Values | None = None
    ) -> None:
        """Save the counts of a simulated batch or a pilot run, with any extra named `values`."""
        named = [value.replace(",", " ") for value in experiment.values()]
        counts = (batch, tally.frames, tally.failures, *tally.errors[:3], *tally.misses[:3])
        values = dict(values or {})
        if tally.errors.hits and tally.errors.log_largest:  # a plain batch's weights are all 1
            values["log_largest"] = [tally.errors.log_largest, tally.misses.log_largest]
        if tally.frames and tally.bits:
            values["bits"] = [tally.bits.decoded, tally.bits.raw, *tally.bits.shares]
        if tally.frames and tally.undetected:
            values["undetected"] = [*tally.undetected]
        extra = ";".join(f"{name}={' '.join(map(repr, v))}" for name, v in values.items())
        body = ",".join([VERSIONS[-1], key_of(experiment), *named, *map(repr, counts), extra])
        self.append([f"{body},{_crc32(body)}"])

    def append(self, lines: Iterable[str]) -> None:
        """Append lines to the file in one write, first ending any line cut off by a crash."""
        try:
            with open(self.path, "a+b") as stream:
                size = stream.tell()
                stream.seek(0 if size <= len(HEADER) else size - 1)
                tail = stream.read()
                if size <= len(HEADER):
                    start = HEADER.removeprefix(tail.decode()) + "\n"
                else:
                    start = "" if tail == b"\n" else "\n"
                stream.write((start + "".join(f"{line}\n" for line in lines)).encode())
        except OSError as error:
            raise InputError(
                f"cannot write {self.path}: {files.reason(error)}; the batches already stored are "
                "safe, so fix the cause and run again"
            ) from None


def read_rows(path: files.PathLike) -> Iterator[Row]:
    """Yield the intact rows of a CSV file of simulation counts, skipping repeated headers."""
    damaged = []
    with files.reading(path) as stream:
        start = stream.peek(len(HEADER))[: len(HEADER) + 3]
        whole = start.removeprefix(codecs.BOM_UTF8).startswith(HEADER.encode())
        if not whole and not HEADER.encode().startswith(start):
            raise InputError(
                f"{path} is not a store that this version of rsbounds can read, and was left "
                "unchanged: choose another path"
            )
        for number, line in files.lines(stream, path):
            body, _, check = line.rpartition(",")
            if check == _crc32(body) and body:
                yield _parse(line, f"{path}, line {number}")
            elif not HEADER.startswith(line):
                damaged.append(number)
    if damaged:
        warn(
            f"{path}: skipped {len(damaged)} incomplete or damaged line(s), the first at line "
            f"{damaged[0]}; their batches will be simulated again when needed"
        )


def _crc32(body: str) -> str:
    return f"{zlib.crc32(body.encode()):08x}"


def _parse(line: str, location: str) -> Row:
    cells = line.split(",")
    if cells[0] not in VERSIONS or len(cells) != len(COLUMNS):
        raise InputError(
            f"{location} has store format {cells[0]}, but this version reads only formats up to "
            f"{VERSIONS[-1]}: upgrade rsbounds"
        )
    batch, frames, failures, *sums, extra, _ = cells[COLUMNS.index("batch") :]
    if cells[0] == "1" and extra:
        extra = f"tilt={extra}"
    named = (entry.split("=") for entry in extra.split(";") if entry)
    values = {name: list(map(float, numbers.split())) for name, numbers in named}
    errors, misses = (
        WeightedCount(int(sums[i]), float(sums[i + 1]), float(sums[i + 2]), largest)
        for i, largest in zip((0, 3), values.get("log_largest", [-math.inf] * 2), strict=True)
    )
    bits = None
    if "bits" in values:
        decoded, raw, hits, *logs = values["bits"]
        bits = BitErrors(int(decoded), int(raw), WeightedCount(int(hits), *logs))
    undetected = None
    if "undetected" in values:
        undetected = WeightedCount(int(values["undetected"][0]), *values["undetected"][1:])
    batch_id = BatchId(cells[1], int(batch), int(frames))
    tally = Tally(int(frames), int(failures), errors, misses, bits, undetected)
    return Row(line, batch_id, tally, values)
