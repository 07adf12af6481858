"""Opening ZIP and gzip files, told by their content, down to the documents inside."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from cuadre.feeds import folders, limits
from cuadre.feeds.layout import Unreadable

CHUNK_BYTES = 4 * limits.MB
HEAD_BYTES = 256 * 1024
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".download")
_WORKBOOK = "xl/workbook.xml"

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


@dataclass(frozen=True)
class Document:
    """A file, or a member of an archive. It can be read more than once."""

    source: str
    size: int
    open: Opener
    head: bytes
    """Its start, or all of it if it is small."""
    can_seek: bool

    @classmethod
    def of(cls, source: str, size: int, opener: Opener, can_seek: bool = False) -> "Document":
        with opener() as stream:
            if size > CHUNK_BYTES:
                return cls(source, size, opener, stream.read(HEAD_BYTES), can_seek)
            return cls.held(source, stream.read(size + 1))

    @classmethod
    def held(cls, source: str, content: bytes) -> "Document":
        return cls(source, len(content), lambda: io.BytesIO(content), content, True)

    def content(self) -> bytes:
        if len(self.head) == self.size:
            return self.head
        if self.size > limits.IN_MEMORY_BYTES:
            cause = f"It is over {limits.IN_MEMORY_BYTES // limits.MB} MB, the limit for a file of its kind"
            raise Unreadable(cause, "Unpack it, or split it")
        with self.open() as stream:
            return stream.read(self.size)

    def seekable(self) -> "Document":
        return self if self.can_seek else Document.held(self.source, self.content())


def documents(path: Path, source: str) -> Iterator[Document]:
    """The documents in a landed file. A workbook is one document, though it is a ZIP."""
    size = folders.signature(path)[0]
    if source.lower().endswith(_UNFINISHED):
        raise Unreadable("It is still being downloaded or copied", "Run again when it is done, or remove it")
    if size < 0:
        raise Unreadable("It is not a file that can be opened", "Check its permissions or link, or remove it")
    if size > limits.FILE_BYTES:
        raise Unreadable(f"It is over the limit of {limits.FILE_BYTES // limits.MB} MB", "Split it")
    yield from _Unpacker(size).unpack(Document.of(source, size, lambda: path.open("rb"), can_seek=True), 0)


class _Unpacker:
    """Counts everything that one landed file expands to."""

    def __init__(self, size: int) -> None:
        self.allowed = min(max(limits.FREE_EXPANSION_BYTES, size * limits.EXPANSION), limits.FILE_BYTES)
        self.expanded = self.members = 0

    def spend(self, size: int, members: int = 0) -> None:
        self.expanded += size
        self.members += members
        if self.expanded > self.allowed:
            cause = f"It expands to over {self.allowed // limits.MB} MB, the limit for a file of its size"
            raise Unreadable(cause, "If it is sound, unpack it into the folder")
        if self.members > limits.MEMBERS:
            raise Unreadable(f"It holds over {limits.MEMBERS:,} files, which is the limit", "Split it")

    def unpack(self, document: Document, depth: int) -> Iterator[Document]:
        if document.head.startswith(b"\x1f\x8b"):
            inside = self._gunzip(document)
        elif document.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            document = document.seekable()
            with document.open() as stream, zipfile.ZipFile(stream) as archive:
                members = archive.infolist()
            self._admit(members)
            names = {member.filename for member in members}
            if _WORKBOOK in names:
                yield document
                return
            if {"mimetype", "[Content_Types].xml"} & names:
                raise Unreadable("It is an office file, but not an xlsx workbook", "Save it as xlsx or CSV")
            inside = self._unzip(document, members)
        else:
            yield document
            return
        if depth >= limits.NESTING:
            raise Unreadable(f"It has archives nested over {limits.NESTING} deep", "Unpack it into the folder")
        for member in inside:
            yield from self.unpack(member, depth + 1)

    def _admit(self, members: list[zipfile.ZipInfo]) -> None:
        # zipfile reads no more of a stored or deflated member than its declared size.
        self.spend(sum(member.file_size for member in members), len(members))
        if any(member.flag_bits & 1 for member in members):
            raise Unreadable("It is protected by a password", "Unpack it into the folder")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise Unreadable("It is compressed by a method other than Deflate", "Unpack it into the folder")

    def _gunzip(self, document: Document) -> Iterator[Document]:
        @contextmanager
        def opener() -> Iterator[IO[bytes]]:
            with document.open() as packed, gzip.GzipFile(fileobj=packed) as stream:
                yield cast(IO[bytes], stream)

        size = 0
        with opener() as stream:
            while block := stream.read(CHUNK_BYTES):
                size += len(block)
                self.spend(len(block))
        yield Document.of(document.source, size, opener)

    def _unzip(self, document: Document, members: list[zipfile.ZipInfo]) -> Iterator[Document]:
        wanted = [member for member in members if not member.is_dir() and not _is_system(member.filename)]
        if not wanted:
            raise Unreadable("It is an archive with no files", "Get the file again, or remove it")
        with document.open() as stream, zipfile.ZipFile(stream) as archive:
            for member in wanted:
                source = f"{document.source}/{member.filename}"
                if member.file_size <= CHUNK_BYTES:
                    with archive.open(member) as content:
                        yield Document.held(source, content.read(CHUNK_BYTES))
                else:
                    yield Document.of(source, member.file_size, _member_opener(document, member))


def _is_system(name: str) -> bool:
    return any(folders.is_system_name(part) for part in name.split("/") if part not in (".", ".."))


def _member_opener(document: Document, member: zipfile.ZipInfo) -> Opener:
    @contextmanager
    def opener() -> Iterator[IO[bytes]]:
        with document.open() as packed, zipfile.ZipFile(packed) as archive, archive.open(member) as stream:
            yield stream

    return opener
