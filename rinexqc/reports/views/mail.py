"""A message as a file for the data centre's own mailer, such as `sendmail -t`. Nothing is sent."""

from collections.abc import Iterable
from email.header import Header

from rinexqc.common.wording import visible
from rinexqc.reference.stations.contacts import plain_addresses

_LONGEST_SUBJECT = 900  # RFC 5322 allows a line 998 characters
_MOST_RECIPIENTS = 10  # so that a header full of addresses makes no mass mailing
_UTF_8 = (
    "MIME-Version: 1.0",
    "Content-Type: text/plain; charset=utf-8",
    "Content-Transfer-Encoding: 8bit",
)


def as_mail(subject: str, addresses: Iterable[str], body: Iterable[str]) -> str:
    """Starts with `Subject:`, and has `To:` if there is an address. No text can add a header."""
    subject = visible(subject)[:_LONGEST_SUBJECT]
    head = [f"Subject: {subject if subject.isascii() else Header(subject, 'utf-8').encode()}"]
    if recipients := plain_addresses(addresses)[:_MOST_RECIPIENTS]:
        one_line = f"To: {', '.join(recipients)}"
        head.append(
            one_line if len(one_line) <= _LONGEST_SUBJECT else one_line.replace(", ", ",\n ")
        )
    # Without -i, sendmail stops reading at a lone full stop.
    text = "".join(f"{' .' if line == '.' else line}\n" for line in body)
    return "\n".join([*head, *(() if text.isascii() else _UTF_8), "", text])
