"""Files, each kept once under its SHA-256. They live in the database, so that it alone is the whole state."""

import hashlib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from sqlalchemy import (
    BigInteger,
    ForeignKey,
    LargeBinary,
    bindparam,
    delete,
    exists,
    func,
    insert,
    literal,
    select,
)
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.storage import disk, prepared, statements
from app.storage.columns import Table
from app.storage.database import Database
from judge.engine.cache import Cache
from judge.errors import JudgeError

# Until `stop_keeping`, which deleting the last problem that refers to the file leads to.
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


# The file's row lock keeps `release` from deleting it before the new hold is seen.
_REGISTER = statements.Upsert(File, "size", only_locks=True)
_ADD_CHUNK = statements.Upsert(Chunk)
_ADD_HOLD = statements.Upsert(Hold)
_CONTENT = select(Chunk.content).filter_by(sha256=bindparam("file")).order_by(Chunk.position)
_HAS_CHUNK = select(Chunk.sha256).filter_by(sha256=bindparam("sha256"), position=bindparam("position"))


def put(db: Session, content: bytes) -> str:
    """Keeps a small file, as part of the caller's transaction. A narrow one puts them in order of hash."""
    sha256 = hashlib.sha256(content).hexdigest()
    _register(db, sha256, len(content), FOR_EVER)
    for position, start in enumerate(range(0, len(content), _CHUNK_BYTES)):
        chunk = content[start : start + _CHUNK_BYTES]
        _ADD_CHUNK.send(db, {"sha256": sha256, "position": position, "content": chunk})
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
        with database.write(narrow=True) as db:
            _register(db, sha256, size, holder)
            place = {"sha256": sha256, "position": position}
            if not db.connection().scalar(_HAS_CHUNK, place):
                _ADD_CHUNK.send(db, place | {"content": chunk})
    return sha256


def put_path(database: Database, path: Path, holder: str = FOR_EVER) -> str:
    with open(path, "rb") as stream:
        return put_stream(database, stream, holder)


def hold(db: Session, sha256: str, holder: str = FOR_EVER) -> None:
    _ADD_HOLD.send(db, {"sha256": sha256, "holder": holder})


def keep(db: Session, holder: str) -> None:
    """Holds for ever all that `holder` has."""
    kept = select(Hold.sha256).filter_by(holder=FOR_EVER)
    new = select(Hold.sha256, literal(FOR_EVER)).filter_by(holder=holder).where(Hold.sha256.not_in(kept))
    db.execute(insert(Hold).from_select(["sha256", "holder"], new))


def keep_and_release(db: Session, holder: str) -> None:
    keep(db, holder)
    release(db, holder)


def release(db: Session, holder: str, only: str | None = None) -> None:
    which = {"holder": holder} | ({"sha256": only} if only else {})
    held = select(File.sha256).where(File.sha256.in_(select(Hold.sha256).filter_by(**which)))
    released = db.scalars(held.order_by(File.sha256).with_for_update(key_share=True)).all()
    db.execute(delete(Hold).filter_by(**which))
    _delete_unheld(db, released)


def stop_keeping(db: Session, hashes: Collection[str]) -> None:
    """Ends FOR_EVER, for files that nothing refers to. Those that someone else holds stay until released."""
    for some in in_batches(hashes):
        db.execute(delete(Hold).where(Hold.holder == FOR_EVER, Hold.sha256.in_(some)))
    _delete_unheld(db, hashes)


def read(db: Session, sha256: str) -> bytes:
    return b"".join(row.content for row in prepared.rows(db, _CONTENT, file=sha256))


def sizes(db: Session, hashes: Collection[str]) -> dict[str, int]:
    found = dict[str, int]()
    for some in in_batches(set(hashes)):
        found.update(db.execute(select(File.sha256, File.size).where(File.sha256.in_(some))).all())
    return found


def in_batches(hashes: Collection[str]) -> list[list[str]]:
    """A query may have only so many parameters."""
    listed = list(hashes)
    return [listed[start : start + 10_000] for start in range(0, len(listed), 10_000)]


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


def _delete_unheld(db: Session, hashes: Collection[str]) -> None:
    for some in in_batches(hashes):
        db.execute(delete(File).where(File.sha256.in_(some), ~exists().where(Hold.sha256 == File.sha256)))


def _register(db: Session, sha256: str, size: int, holder: str) -> None:
    _REGISTER.send(db, {"sha256": sha256, "size": size})
    hold(db, sha256, holder)
