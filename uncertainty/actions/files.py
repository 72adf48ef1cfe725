"""Storing files, and attaching them to records as evidence."""

import hashlib
import zlib

from uncertainty.actions.change import Actor, Change, change
from uncertainty.file_types import checked_type, plain_name
from uncertainty.models import Attachment, StoredFile
from uncertainty.phrases import Refusal

LARGEST_ATTACHMENT_MB = 20
LARGEST_ATTACHMENT = LARGEST_ATTACHMENT_MB * 2**20
MOST_ATTACHMENTS = 50


def store(content: bytes) -> StoredFile:
    """Call it inside a change. The same bytes are kept once."""
    digest = hashlib.sha256(content).hexdigest()
    known = StoredFile.objects.defer("packed").filter(pk=digest).first()
    return known or StoredFile.objects.create(sha256=digest, size=len(content), packed=zlib.compress(content, 1))


def attach(current: Change, attachment: Attachment, name: str, content: bytes) -> Attachment:
    """`attachment` is new, and names the record that it belongs to."""
    if len(content) > LARGEST_ATTACHMENT:
        raise Refusal("the file is larger than {size} MB", place="file", size=LARGEST_ATTACHMENT_MB)
    attachment.name, attachment.size = plain_name(name), len(content)
    attachment.content_type = checked_type(attachment.name, content)
    attachment.file = store(content)
    others = attachment.parent.attachments.filter(retired=False)  # type: ignore[union-attr]
    if same := others.filter(file=attachment.file).first():
        raise Refusal("this file is attached already, as “{name}”", place="file", name=same.name)
    if others.count() >= MOST_ATTACHMENTS:
        raise Refusal("a record takes at most {count} attachments", place="file", count=MOST_ATTACHMENTS)
    return current.create(attachment)


def add_attachment(actor: Actor, attachment: Attachment, name: str, content: bytes) -> Attachment:
    with change(actor) as current:
        return attach(current, attachment, name, content)
