"""Every member is judged or the archive fails, and no damage is passed over."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

import ncompress
import pytest

from rinexqc.engine.targets import find_targets
from tests.support import V2, put, report_on, rules_fired, run, save, sound

TEXT = V2.encode()
CUT = TEXT.rindex(b" 20  1  1")  # between two epochs
NAVIGATION = put(V2, "VERSION", 21, "N: GPS NAV DATA ").replace("TIME OF FIRST OBS", "").encode()
DAMAGED = ["file/damaged-container"]


def lzw(content):
    return ncompress.compress(content)


def zipped(*members):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as packer:
        for name, content in members:
            packer.writestr(name, content)
    return archive.getvalue()


def tarred(name, content, form=tarfile.PAX_FORMAT):
    with tarfile.open(fileobj=(archive := io.BytesIO()), mode="w", format=form) as packer:
        for member_name, member_content in (("README", b"Read me"), (name, content)):
            member = tarfile.TarInfo(member_name)
            member.size = len(member_content)
            packer.addfile(member, io.BytesIO(member_content))
    return archive.getvalue()


def flipped(content, at):
    changed = bytearray(content)
    changed[at] ^= 0x55
    return bytes(changed)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_a_second_stream_is_read_and_no_damage_to_it_passes(pack):
    first, second = pack(TEXT[:CUT]), pack(TEXT[CUT:])
    whole = report_on(first + bytes(7) + second + bytes(512))
    assert (whole.epochs, whole.findings) == (4, [])
    for at in (0, 1, 2, 40, -6):
        assert DAMAGED[0] in rules_fired(first + flipped(second, at))
    assert rules_fired(first + bytes(32) + second[32:]) == DAMAGED
    assert rules_fired(first + TEXT[CUT:]) == DAMAGED
    for length in (1, 3, 12):
        assert rules_fired(first + second[:length]) == ["file/truncated"]
    assert rules_fired(first + second + b"\r\n") == ["file/trailing-bytes"]


@pytest.mark.parametrize(
    "inner",
    [gzip.compress, bz2.compress, lzw, lambda text: zipped(("a", text)), bytes],
)
@pytest.mark.parametrize("text", [TEXT, sound(epochs=1, most_satellites=1).encode()], ids=len)
def test_the_outer_checksum_counts_however_short_the_content(inner, text):
    assert rules_fired(flipped(gzip.compress(inner(text)), -6)) == DAMAGED


def test_stray_bytes_within_do_not_hide_the_outer_checksum():
    packed = flipped(gzip.compress(gzip.compress(TEXT) + b"x" * 200_000), -6)
    assert rules_fired(packed) == [*DAMAGED, "file/trailing-bytes"]


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize(
    ("name", "content", "severity"),
    [
        ("b.20o", TEXT, "error"),
        ("a.20o", TEXT, "error"),
        ("b.20o", b"", "error"),
        ("notes.txt", gzip.compress(TEXT), "error"),
        ("__MACOSX/._b", TEXT, "error"),
        ("more", zipped(("b", TEXT)), "error"),
        ("more", tarred("b", TEXT), "error"),
        ("a.20n.gz", gzip.compress(NAVIGATION)[:-4], "error"),
        ("a.20n.gz", gzip.compress(NAVIGATION), "warning"),
        ("__MACOSX/._a.20o", b"\0\5\x16\7", None),
        ("folder/", b"", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_second_member_of_a_zip(name, content, severity):
    report = report_on(zipped((name, content), ("a.20o", TEXT)))
    assert report.epochs == 4
    expected = [("file/unread-members", severity)] if severity else []
    assert [(finding.rule, finding.severity) for finding in report.findings] == expected


def test_a_zip_with_a_damaged_companion_or_joined_to_another_fails():
    archive = zipped(("a.20o", TEXT), ("README", b"Read me"))
    assert report_on(archive.replace(b"Read me", b"Read us")).status == "fail"
    one = zipped(("a.20o", TEXT))
    assert rules_fired(one + one) == rules_fired(one + one[:200]) == DAMAGED


def test_damage_to_the_directory_of_a_zip_hides_no_member():
    archive = zipped(("a.20o", TEXT), ("b.20o", TEXT))
    comment_length_at = archive.index(b"PK\1\2") + 32
    assert rules_fired(flipped(archive, comment_length_at)) == DAMAGED


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzw, lzma.compress])
@pytest.mark.parametrize("form", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_a_tar_file_is_called_one(pack, form):
    (finding,) = report_on(pack(tarred("a.20o", TEXT, form))).findings
    assert finding.message.endswith("a tar archive with observations in it (a.20o)")


@pytest.mark.parametrize(
    ("name", "content", "is_judged"),
    [
        ("day.tgz", gzip.compress(tarred("data", gzip.compress(TEXT))), True),
        ("day.tar", tarred("a.20d.Z", b""), True),
        ("day.tar", tarred("a.zip", zipped(("a.20o", TEXT))), True),
        ("day.xz", lzma.compress(TEXT), True),
        ("a.20o.zst", b"\x28\xb5\x2f\xfd", True),
        ("day.zip", zipped(("a.20o", TEXT))[:-30], True),
        ("day.gz", gzip.compress(TEXT[:400]), True),
        ("orbits.tar", tarred("a.20n", NAVIGATION), False),
        ("a.20n.gz", gzip.compress(NAVIGATION)[:30], False),
        ("letter.docx", zipped(("a.xml", b"<?xml"), ("b.xml", b"<?xml")), False),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_in_a_folder_is_passed_over_only_without_observations(name, content, is_judged):
    save(f"in/{name}", content)
    assert run("check", "in").exit_code == (1 if is_judged else 2)


def test_a_header_that_is_cut_short_still_has_its_version_judged():
    line = V2[: V2.index("\n") + 1]
    assert rules_fired(line) == ["file/truncated"]
    findings = report_on(line.replace("2.11", "9.99")).findings
    assert [(f.rule, "'9.99'" in f.message) for f in findings] == [
        ("file/truncated", False),
        ("file/not-rinex", True),
    ]


def test_a_file_counts_once_under_any_spelling():
    path = save("in/a.20o", V2)
    Path("link").symlink_to("in")
    spellings = ["in", "./in/a.20o", "in//a.20o", "in/../in", "link/a.20o", str(path.absolute())]
    assert [(t.path, t.named) for t in find_targets(spellings)] == [(str(path), True)]
