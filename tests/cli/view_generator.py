"""Seeded families of a query in the dialect of views, its variants, and views that resemble it."""
from dataclasses import dataclass, replace

from collection_generator import NAMES, WORDS, Generator


@dataclass(frozen=True)
class Step:
    edge: str
    name: str
    tests: tuple = ()

    def __str__(self):
        return self.edge + self.name + "".join(f"[{test}]" for test in self.tests)


@dataclass(frozen=True)
class Binding:
    variable: str
    origin: str
    steps: tuple

    def __str__(self):
        return f"{self.variable} in {self.origin}{''.join(map(str, self.steps))}"


class ViewGenerator(Generator):
    def chance(self, probability):
        return self.random.random() < probability

    def document(self):
        """Some have a namespace in scope, which a copy of a subtree must declare."""
        document = super().document()
        return document.replace("<r>", "<r xmlns:x='urn:x'>") if self.chance(0.3) else document

    def test(self):
        word, path = self.pick(WORDS), self.steps()
        return self.pick([path, f".//{path}", "@k", f"@k = '{word}'", f". = '{word}'",
                          f"{path}/@n = ('1', '2', '3')", "contains(., 'e')",
                          f"pando:contains-word(., '{word.upper()}')", f"text() = '{word}'",
                          "@k = .//*/@k"])

    def binding(self, variable, origin):
        steps = [Step(self.pick(["/", "//", "//"]), self.pick(NAMES + ["*"]),
                      (self.test(),) if self.chance(0.25) else ())
                 for _ in range(self.pick([1, 1, 1, 2]))]
        if not origin.startswith("$"):
            steps[0] = replace(steps[0], edge="//")
        elif self.chance(0.3):
            steps[-1] = Step(steps[-1].edge, self.pick(["@k", "@n", "text()"]))
        return Binding(variable, origin, tuple(steps))

    def pattern(self):
        """Bindings and conditions."""
        origins = ["collection()", "collection('/l')", "collection('/r')", "doc('/l/0.xml')"]
        bindings, conditions = [self.binding("$v0", self.pick(origins))], []
        for number in range(1, self.pick([1, 2, 2, 3, 4])):
            elements = [it.variable for it in bindings if it.steps[-1].name[0] not in "@t"]
            variable = f"$v{number}"
            if self.chance(0.25) and not conditions:
                bindings.append(self.binding(variable, self.pick(origins)))
                key = self.pick(["/@k", "/@n", ""])
                conditions.append(f"{self.pick(elements)}{key} = {variable}{key}")
            else:
                bindings.append(self.binding(variable, self.pick(elements)))
        if len(bindings) > 2 and self.chance(0.1):
            conditions.append(f"string($v1) = {bindings[-1].variable}")
        return bindings, conditions

    def flwor(self, bindings, conditions, aspects=("id", "value", "subtree", None), extra=""):
        forms = {"id": "pando:id({})", "value": "string({})", "subtree": "{}", None: "0"}
        parts = "".join(f"<p>{{{forms[self.pick(aspects)].format(it.variable)}}}</p>"
                        for it in bindings)
        where = f" where {' and '.join(conditions)}" if conditions else ""
        return f"for {', '.join(map(str, bindings))}{where} {extra} return <t>{parts}</t>"

    def loosened(self, binding):
        return replace(binding, steps=tuple(
            Step("//" if self.chance(0.1) else step.edge, step.name,
                 () if self.chance(0.3) else step.tests) for step in binding.steps))

    def alone(self, binding, bindings):
        """The same variable, reached from the documents by its whole path or by its last step."""
        while binding.origin.startswith("$"):
            above, = (it for it in bindings if it.variable == binding.origin)
            binding = Binding(binding.variable, above.origin, above.steps + binding.steps)
        if self.chance(0.5):
            return replace(binding, origin="collection()",
                           steps=(replace(binding.steps[-1], edge="//"),))
        return binding

    def views(self, bindings, conditions):
        rich = ("value", "subtree", "subtree")
        tops = [it for it in bindings if not it.origin.startswith("$")]
        return self.pick([
            [self.flwor(bindings, conditions, rich)],
            [self.flwor([self.loosened(it) for it in bindings],
                        conditions if self.chance(0.7) else [], rich)],
            [self.flwor([self.loosened(it)], [], ["subtree"]) for it in tops],
            [self.flwor([self.alone(it, bindings)], [], rich) for it in bindings],
            [self.flwor(bindings[:-1] or bindings, [], rich),
             self.flwor([self.alone(bindings[-1], bindings)], [], rich)]])

    def queries(self, bindings, conditions):
        last = bindings[-1].variable
        path = str(self.alone(bindings[-1], bindings)).split(" in ", 1)[1]
        first = str(bindings[0]).split(" in ", 1)[1]
        return [self.flwor(bindings, conditions), self.flwor(bindings, conditions, ["id", "value"]),
                f"count({self.flwor(bindings, conditions)})",
                self.flwor(bindings, conditions + [f"$v0[{self.test()}]"]),
                self.flwor(bindings, conditions, extra=self.pick([
                    f"order by string({last}) descending", f"where $v0[{self.condition()}]",
                    f"let $s := $v0/{self.steps()} where count($s) != 1",
                    "count $c where $c > 2"])),
                self.pick([path, f"{path}/string()", f"count({path})", f"({path})[2]"]),
                first + self.pick([f"/{self.steps()}", f"[{self.condition()}]/@k", "/..", "//@n"])]
