"""Programs that go into exported packages. They must run on Python 3.9, and without the judge."""
