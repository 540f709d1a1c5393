"""A RINEX file of any kind, unpacked and read to the end of its header."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self

from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind
from rinexqc.rinex.flaws import Flaw, Flaws, Place, StreamError
from rinexqc.rinex.header.opening import GrammarChoice, Opening, read_opening
from rinexqc.rinex.input.containers import Unpacker
from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.input.source import Source
from rinexqc.rinex.input.text import TextForm, whole_lines


class OpenedFile:
    """Reads the header on entry. Damage never raises: it is noted in `flaws`.

    `opening` is None if the file has no header that could be judged. Of an archive's members,
    the first that is of one of `kinds` is read.
    """

    def __init__(
        self,
        source: Source,
        choose_grammar: GrammarChoice,
        kinds: frozenset[Kind] = ONLY_OBSERVATIONS,
    ) -> None:
        self.flaws = Flaws()
        self.form = TextForm()
        self.kinds = kinds
        self.opening: Opening | None = None
        self._source, self._choose_grammar = source, choose_grammar
        self._resources = ExitStack()
        self._unpacker = Unpacker(self.flaws, self._resources, kinds)
        self.containers = self._unpacker.containers

    def __enter__(self) -> Self:
        try:
            self._admit(self._open(self._unpacker, self.flaws))
        except StreamError as error:
            self.flaws.add_once(error.flaw, error.detail)
        except BaseException:
            self._resources.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self._resources.close()

    def data_lines(self) -> Iterator[Lines]:
        """What follows the header, in numbered pieces, as far as it can be read."""
        if self.opening:
            number = self.opening.first_data_line
            try:
                for chunk in self.opening.data:
                    yield (lines := Lines(chunk, number))
                    number += len(lines)
            except StreamError as error:
                self.flaws.add_once(error.flaw, error.detail)
            if not self.form.final_newline:
                self._note_missing_newline(number - 1)

    def _note_missing_newline(self, line: int) -> None:
        """Where no checksum vouches for the end, a missing line end is the only sign of a cut."""
        assert self.opening
        if self.opening.compact_version or self.containers[-1:] == ["compress"]:
            self.flaws.add_once(Flaw.TRUNCATED, "its last line has no end")
        else:
            self.flaws.add(Flaw.NO_FINAL_NEWLINE, Place(line))

    def _admit(self, opening: Opening) -> None:
        self.opening = opening

    def _open(self, unpacker: Unpacker, flaws: Flaws) -> Opening:
        stream = self._resources.enter_context(self._source.open())
        text = whole_lines(unpacker.unpack(stream), self.form, self.flaws)
        return read_opening(text, self.form, flaws, self._choose_grammar)
