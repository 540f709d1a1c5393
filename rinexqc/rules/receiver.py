"""Rules on `REC # / TYPE / VERS`, the record on which the meaning of P2 rests."""

from rinexqc.common.vocabulary import Profile
from rinexqc.common.wording import listed
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import on_same_line
from rinexqc.rulebook.edits import set_field
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, merged, rule
from rinexqc.rules.shared.equipment import changes, retirement, unofficial
from rinexqc.rules.shared.placeholders import described, is_placeholder


@rule("receiver/missing", WARNING, igs=ERROR)
def missing(file: File, equipment: Equipment) -> Problems:
    """The header does not say which receiver made the data.

    RINEX 2 cannot show whether P2 is cross-correlated. Users learn it from the receiver's name.

    Mend: Write the receiver's official IGS name in columns 21-40 of REC # / TYPE / VERS.
    Source: IGS Mail 2320; RINEX 2.11 A1; RINEX 4.00 A2
    """
    line = file.header.first(records.RECEIVER)
    if line is None:
        yield Problem("The header has no REC # / TYPE / VERS record")
    elif (
        file.demands.profile is Profile.IGS
        and is_placeholder(equipment.receiver_name)
        and not equipment.stray_receiver
    ):
        yield Problem(
            f"The receiver type is {described(equipment.receiver_name)}", line.place("type")
        )


@rule("receiver/misplaced", WARNING, igs=ERROR)
def misplaced(file: File, equipment: Equipment) -> Problems:
    """The receiver's name is out of its columns.

    Programs cut the name from columns 21-40, and find no class for what they get.

    Mend: Start the serial number in column 1, the name in 21 and the firmware in 41.
    Source: RINEX 2.11 A1 and §6.2; IGS Mail 2320
    """
    line = file.header.first(records.RECEIVER)
    if line and (name := equipment.stray_receiver):
        column = line.content.index(name) + 1
        message = f"The receiver name '{name}' starts in column {column}, not 21"
        yield Problem(message, line.span(column, len(name)))
    elif line and equipment.receiver and line.content[20] == " ":
        message = f"Blanks precede the receiver name '{equipment.receiver_name}'"
        edits = (set_field(line, "type", equipment.receiver_name),)
        yield Problem(message, line.place("type"), at_most=WARNING, edits=edits)


@rule("receiver/placeholder", igs=WARNING, explained_by=[on_same_line("receiver/misplaced")])
def placeholder(file: File) -> Problems:
    """The receiver's serial number or firmware is blank or a placeholder.

    They tie the file to the site log, and explain a change in the data.

    Mend: Copy the serial number and the firmware version from the receiver.
    Source: IGS CORS guidelines, RINEX Headers
    """
    if line := file.header.first(records.RECEIVER):
        for field, title in (("serial", "serial number"), ("firmware", "firmware version")):
            if is_placeholder(text := line.value(field)):
                yield Problem(f"The receiver's {title} is {described(text)}", line.place(field))


@rule("receiver/unofficial-name", igs=ERROR, explained_by=[on_same_line("receiver/missing")])
def unofficial_name(file: File, equipment: Equipment) -> Problems:
    """The receiver's name is not in the IGS list.

    Programs look the name up letter by letter to learn the receiver's class. A similar name is
    no guide: AOA ICS-4000Z cross-correlates, and AOA ICS-4000Z ACT does not.

    Mend: Write the name exactly as in rcvr_ant.tab.
    Source: IGS Mail 2320; IGS CORS guidelines, RINEX Headers
    """
    first = [] if equipment.stray_receiver else file.header.all(records.RECEIVER)[:1]
    lines = {line.value("type"): line for line in reversed([*first, *equipment.later_receivers])}
    for name, line in list(lines.items())[::-1][:5]:
        if name:
            width = 20 if line in file.header.lines else None  # `fix` leaves events alone
            yield from unofficial(file, "receiver", name, line.place("type"), width)


@rule("receiver/retired-name", igs=WARNING)
def retired_name(file: File, equipment: Equipment) -> Problems:
    """The receiver's name has been replaced in the IGS list.

    Newer tables of classes may not have it. Data from before the change get only a note.

    Mend: Write the name that succeeded it.
    Source: rcvr_ant.tab, Previously valid
    """
    if line := file.header.first(records.RECEIVER):
        yield from retirement(file, "receiver", equipment.receiver_name, line.place("type"), 20)


@rule("receiver/no-class", igs=NOTE)
def no_class(file: File, equipment: Equipment) -> Problems:
    """No source says whether the receiver cross-correlates.

    The verdict must then rest on the observation codes and the data.

    Mend: If you know the class, give it in a file for --receivers.
    Source: IGS Mail 2320
    """
    if equipment.receiver and equipment.receiver.style == "unknown":
        place = file.header.all(records.RECEIVER)[0].place("type")
        yield Problem(f"{equipment.receiver.name} is an official name with no known class", place)


@rule("receiver/disputed-class", igs=NOTE)
def disputed_class(file: File, equipment: Equipment) -> Problems:
    """The sources disagree on what the receiver reports.

    `rinexqc receiver NAME` shows the claim of each.

    Mend: Nothing in the file needs to change.
    Source: IGS Mail 2320; p1c1bias.hist; the tables of Bernese and GAMIT
    """
    if equipment.receiver and equipment.receiver.disagreement:
        message = (
            f"Sources disagree on {equipment.receiver.name}. {equipment.receiver.disagreement}"
        )
        yield Problem(message.rstrip("."), file.header.all(records.RECEIVER)[0].place("type"))


@rule("receiver/changed", WARNING, igs=ERROR)
def changed(file: File, equipment: Equipment) -> Problems:
    """The receiver changes within the file.

    Most programs read the first record alone, and apply its class to all the data. A change
    within the same class is only a warning.

    Mend: Split the file at the change.
    Source: RINEX 2.11 §2; RINEX 4.00 §3; IGS Mail 2320
    """
    yield from merged(
        Problem(
            f"The receiver changes: {listed(differences)}",
            line.place(),
            at_most=ERROR if equipment.changes_class else WARNING,
        )
        for line, differences in changes(
            file.header.first(records.RECEIVER), equipment.later_receivers
        )
    )
