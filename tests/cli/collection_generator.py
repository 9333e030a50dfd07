"""Seeded documents, and queries over collections of them, that share a small vocabulary."""
import random

NAMES = ["a", "b", "c", "d"]
WORDS = ["red", "green", "Blue", "7", "07", "8"]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def element(self, depth):
        name = self.pick(NAMES)
        attributes = "".join(f' {key}="{value}"' for key, value in (
            ("k", self.pick(WORDS)), ("n", self.random.randrange(9))) if self.random.random() < 0.6)
        parts = [self.element(depth - 1) for _ in range(self.random.randrange(4) if depth else 0)]
        if self.random.random() < (0.2 if parts else 0.8):
            parts.append(" ".join(self.random.sample(WORDS, self.pick([1, 1, 2]))))
        return f"<{name}{attributes}>{''.join(parts)}</{name}>"

    def document(self):
        return f"<r>{self.element(3)}{self.element(1)}</r>"

    def steps(self):
        return self.pick(NAMES + ["*"]) + "".join(
            self.pick(["/", "//"]) + self.pick(NAMES) for _ in range(self.pick([0, 0, 1])))

    def condition(self, depth=1):
        word, path = self.pick(WORDS), self.steps()
        simple = [path, f".//{path}", f"@k = '{word}'", f"{path} = '{word}'", f"'{word}' = text()",
                  f"{path}/@n = {self.random.randrange(9)}", f"@k = ('{word}', '8')",
                  f"pando:contains-word(., '{word.upper()}')", f"not({path})", "2", "@n > 4",
                  f"pando:contains-word({path}/@k, '{word}')", f"count({path}) > 1",
                  f"string(@k) = '{self.pick(['', word])}'", f"../{path}", f"@k eq '{word}'",
                  f"some $s in {path} satisfies $s/@k = '{word}'", f"contains(@k, '{word[1:]}')",
                  f"every $s in {path} satisfies $s/@n", f"following-sibling::{path}"]
        if depth and self.random.random() < 0.3:
            return f"({self.condition(0)}) {self.pick(['and', 'or'])} ({self.condition(0)})"
        return self.pick(simple)

    def nodes(self, folder=None):
        folder = folder or self.pick(["l", "r", ""])
        start = f"collection('{folder}')" if folder else "collection()"
        tail = self.pick(["", "", f"[{self.condition()}]", f"/{self.steps()}"])
        return f"{start}{self.pick(['//', '/r/'])}{self.pick(NAMES)}[{self.condition()}]{tail}"

    def query(self):
        nodes, left, right, path = self.nodes(), self.nodes("l"), self.nodes("r"), self.steps()
        return self.pick([
            nodes, f"count({nodes})", f"sum({nodes}/@n)", f"exists({nodes})",
            f"distinct-values({nodes}/@k)", f"({nodes}, {right}) ! name(..)",
            f"for $x in {nodes} let $y := $x/{path} where $y/@k = '7' or $x/@n = 1 return $y",
            f"for $x in {nodes} group by $k := $x/@k "
            f"return <g k='{{$k}}'>{{count($x), sum($x/@n), max($x//@n), $x/{path}}}</g>",
            f"(for $x in {nodes} order by $x/@n descending return $x/{path})[position() <= 3]",
            f"for $x in {nodes} order by string($x), $x/@k return <o>{{$x/@n}}</o>",
            f"for $x in {left}, $y in {right} where $x//@k = $y//@k return $x/@n || '-' || $y/@n",
            f"for $x in {left} return count({right}[@n = $x/@n])",
            f"for $x in {left} return <j>{{for $y in {right} where $y/@k = $x/@k return $y}}</j>",
            f"for $x in {left}, $y in {right} where $y/xs:integer(@n) = $x/xs:integer(@n) "
            f"let $k := $x/@k group by $k return ($k, count($y), sum($x/@n))",
            f"for $x in {left} return <j>{{{right}[@k = $x/@k]/{path}}}</j>",
            f"for $x in {nodes} order by $x/@n count $c where $c le 3 return ($c, $x/{path})",
            f"{left}[@k = {right}/@k]",
            f"let $k := {right}/@n return count({left}[@n = $k])",
            f"for $k in ('7', 'red', 'none') return count({nodes}[@k = $k])"])
