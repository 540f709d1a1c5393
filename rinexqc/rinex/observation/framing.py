"""Cutting the data into epochs and events.

An epoch is sound if another epoch line stands where its count says. Only where none does is the
text searched, so a sound file costs one regular expression for each epoch.
"""

from collections.abc import Iterator

from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.observation.decoding import DecodedLines
from rinexqc.rinex.observation.frames import FrameBuilder, Frames
from rinexqc.rinex.observation.recovery import Recovery

_LINES_PER_BLOCK = 30_000  # bounds memory where lines are very short


def frame(builder: FrameBuilder, lines: Lines, last: bool, unended: bool) -> Iterator[Frames]:
    """Frame a piece of text. Unless it is the `last`, its final epoch is left for the next."""
    builder.start(lines, 0)
    recovery = Recovery(builder, last, unended)
    at, size, epoch = 0, len(lines), builder.parse(0)
    while at < size:
        end = at + builder.length(epoch) if epoch else at
        following = builder.parse(end) if epoch else None
        if epoch and following:
            builder.accept(at, epoch, end)
        elif (resumed := recovery.frame(at, epoch, end)) is None:
            break
        else:
            end, following = resumed, builder.parse(resumed)
        at, epoch = end, following
        frames = builder.frames
        if builder.layout is not frames.layout or at - frames.first_line > _LINES_PER_BLOCK:
            yield builder.finish(at)
    yield builder.finish(at)


def frame_decoded(builder: FrameBuilder, lines: DecodedLines) -> Frames:
    """Epochs that come from Compact RINEX are whole, and as long as their counts say."""
    builder.start(lines, 0)
    for at, epoch in lines.epochs:
        builder.accept(at, epoch, at + builder.length(epoch))
    return builder.finish(len(lines))
