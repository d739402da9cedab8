"""What the tests of a .pleat archive's history share."""

import json

from protected import ProtectedCase


class HistoryCase(ProtectedCase):
    """The archive is a.pleat, and its source the folder d. `self.keys` goes with every command."""

    def setUp(self):
        super().setUp()
        self.keys = ()

    def on_archive(self, command, *argv, **options):
        return self.pleat(command, "a.pleat", *self.keys, *argv, **options)

    def report(self, command, *argv, **options):
        return json.loads(self.on_archive(command, "--json", *argv, **options).stdout)

    def sync(self, *argv, **options):
        return self.on_archive("add", "d", "--sync", "--allow-empty", *argv, **options)

    def versions(self, field):
        return [each[field] for each in self.report("versions")["versions"]]

    def content(self, name, at, **options):
        return self.on_archive("cat", name, "--at", at, **options).stdout

    def size(self):
        return (self.dir / "a.pleat").stat().st_size

    def protect(self):
        """Returns the options that make a new archive encrypted, signed and repairable."""
        self.need_modules("erasure")
        self.signer("me")
        self.keys = "--identity", "id", "--signed-by", "me.pub"
        return "--recipient", self.identity("id"), "--sign", "me.key", "--recovery", "5%"
