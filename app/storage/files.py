"""Files, each kept once under its SHA-256. They live in the database, so that it alone is the whole state."""

import hashlib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from sqlalchemy import BigInteger, ForeignKey, LargeBinary, delete, func, insert, literal, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.storage import disk
from app.storage.columns import Table
from app.storage.database import Database
from judge.engine.cache import Cache
from judge.errors import JudgeError

FOR_EVER = "for ever"
CACHE_KIND = "files"
_CHUNK_BYTES = 4 << 20


class File(Table):
    __tablename__ = "files"
    sha256: Mapped[str] = mapped_column(primary_key=True)
    size: Mapped[int] = mapped_column(BigInteger)


class Chunk(Table):
    __tablename__ = "file_chunks"
    sha256: Mapped[str] = mapped_column(ForeignKey(File.sha256, ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes] = mapped_column(deferred=True)


class Hold(Table):
    """A file stays as long as someone holds it."""

    __tablename__ = "file_holds"
    sha256: Mapped[str] = mapped_column(ForeignKey(File.sha256), primary_key=True)
    holder: Mapped[str] = mapped_column(primary_key=True, index=True)


def put(db: Session, content: bytes) -> str:
    """Keeps a small file for ever, as part of the caller's transaction."""
    sha256 = hashlib.sha256(content).hexdigest()
    _register(db, sha256, len(content), FOR_EVER)
    for position, start in enumerate(range(0, len(content), _CHUNK_BYTES)):
        _add_chunk(db, sha256, position, content[start : start + _CHUNK_BYTES])
    return sha256


def put_stream(database: Database, stream: IO[bytes], holder: str = FOR_EVER) -> str:
    """One transaction for each chunk, so that a large file does not keep submissions waiting."""
    stream.seek(0)
    hashed = hashlib.sha256()
    while chunk := stream.read(_CHUNK_BYTES):
        hashed.update(chunk)
    sha256, size = hashed.hexdigest(), stream.tell()
    stream.seek(0)
    if database.path:
        # A large upload must not take the last room from the submissions.
        disk.require_room(database.path.parent, size)
    for position in range(max(1, -(-size // _CHUNK_BYTES))):
        # Before the transaction, which a slow disk would otherwise hold up.
        chunk = stream.read(_CHUNK_BYTES)
        with database.write() as db:
            _register(db, sha256, size, holder)
            _add_chunk(db, sha256, position, chunk)
    return sha256


def put_path(database: Database, path: Path, holder: str = FOR_EVER) -> str:
    with open(path, "rb") as stream:
        return put_stream(database, stream, holder)


def hold(db: Session, sha256: str, holder: str = FOR_EVER) -> None:
    db.merge(Hold(sha256=sha256, holder=holder))


def keep(db: Session, holder: str) -> None:
    """Holds for ever all that `holder` has."""
    kept = select(Hold.sha256).filter_by(holder=FOR_EVER)
    new = select(Hold.sha256, literal(FOR_EVER)).filter_by(holder=holder).where(Hold.sha256.not_in(kept))
    db.execute(insert(Hold).from_select(["sha256", "holder"], new))


def release(db: Session, holder: str, only: str | None = None) -> None:
    which = {"holder": holder} | ({"sha256": only} if only else {})
    released = db.scalars(select(Hold.sha256).filter_by(**which)).all()
    db.execute(delete(Hold).filter_by(**which))
    for sha256 in released:
        if not db.scalar(select(Hold.holder).where(Hold.sha256 == sha256).limit(1)):
            db.execute(delete(File).where(File.sha256 == sha256))


def read(db: Session, sha256: str) -> bytes:
    return b"".join(db.scalars(select(Chunk.content).filter_by(sha256=sha256).order_by(Chunk.position)))


def sizes(db: Session, hashes: Collection[str]) -> dict[str, int]:
    listed, found = list(set(hashes)), dict[str, int]()
    # A query may have only so many parameters.
    for start in range(0, len(listed), 10_000):
        wanted = File.sha256.in_(listed[start : start + 10_000])
        found.update(db.execute(select(File.sha256, File.size).where(wanted)).all())
    return found


def start_of(db: Session, sha256: str, most_bytes: int) -> bytes:
    start = select(func.substr(Chunk.content, 1, most_bytes, type_=LargeBinary))
    return db.scalar(start.filter_by(sha256=sha256, position=0)) or b""


def chunks(database: Database, sha256: str) -> Iterator[bytes]:
    position = 0
    while True:
        with database.read() as db:
            chunk = db.scalar(select(Chunk.content).filter_by(sha256=sha256, position=position))
        if chunk is None:
            return
        yield chunk
        position += 1


def save(database: Database, sha256: str, target: Path) -> None:
    hashed = hashlib.sha256()
    with open(target, "wb") as file:
        for chunk in chunks(database, sha256):
            hashed.update(chunk)
            file.write(chunk)
    if hashed.hexdigest() != sha256:
        raise JudgeError(f"The stored file {sha256} is missing or damaged.")


def cached_path(database: Database, cache: Cache, sha256: str) -> Path:
    return cache.entry(CACHE_KIND, sha256, lambda target: save(database, sha256, target))


def _register(db: Session, sha256: str, size: int, holder: str) -> None:
    db.merge(File(sha256=sha256, size=size))
    db.flush()
    hold(db, sha256, holder)


def _add_chunk(db: Session, sha256: str, position: int, content: bytes) -> None:
    if not db.get(Chunk, (sha256, position)):
        db.add(Chunk(sha256=sha256, position=position, content=content))
