"""An organizer who writes a problem through the API."""


class Author:
    def __init__(self, site, slug="sum"):
        self.site, self.jury, self.slug, self.address = site, site.api("jury"), slug, f"problems/{slug}"

    def change(self, status=None, **settings):
        return self.jury.call("PATCH", self.address, status, **settings)

    def settings(self):
        return self.jury.json(f"{self.address}/settings")

    def program(self, part, name, text, beside=(), **fields):
        files = [("file", (name, text)), *(("beside", each) for each in beside)]
        return self._followed(
            "programs", self.jury.upload(f"{self.address}/programs", files, part=part, **fields)
        )

    def grader(self, files=(), public=(), template=(), **fields):
        named = {"files": files, "public": public, "template": template}
        sent = [(field, each) for field, texts in named.items() for each in dict(texts).items()]
        return self._followed("graders", self.jury.upload(f"{self.address}/graders", sent, **fields))

    def test(self, given, answer=None, **place):
        files = {"input": ("in", given)} | ({"answer": ("out", answer)} if answer else {})
        return self._followed("uploads", self.jury.upload(f"{self.address}/tests", files, **place))

    def share(self, **sharing):
        return self._followed("uploads", self.jury.call("POST", f"{self.address}/shared-tests", **sharing))

    def tests(self):
        def content(name):
            return self.jury.get(f"/api/v1/{self.address}/tests/{name}").text.strip()

        names = [test["name"] for test in self.jury.json(f"{self.address}/tests")["tests"]]
        return {name: (content(f"{name}.in"), content(f"{name}.out")) for name in names}

    def verified(self):
        self.jury.call("POST", f"{self.address}/verification")
        self.site.work()
        return self.jury.json(f"{self.address}/verification")

    def outcome(self, source, name="a.py"):
        judged = self.site.judged(self.jury, source, name=name, problem=self.slug)
        return judged["verdict"], judged["score"]

    def _followed(self, collection, started):
        self.site.work()
        return self.jury.json(f"{collection}/{started['id']}")
