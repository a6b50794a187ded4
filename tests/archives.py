import io
import zipfile


def zipped(files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, content in files.items():
            # With a fixed date, since processes that share the tests must give them the same names.
            entry = name if isinstance(name, zipfile.ZipInfo) else zipfile.ZipInfo(name)
            writer.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
