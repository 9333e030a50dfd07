"""Documents that are cut into parts at external edges, and queries over them."""
import random

AX = "xmlns:ax='urn:pando:active'"


def edge(target, status=None):
    return f"<ax:external href='{target}'{f' status={status!r}' if status else ''}/>"


class Cutting:
    """A random document, whole and in parts, some with two replicas, or at a chain's end."""

    def __init__(self, seed):
        self.pick, self.seed, self.parts, self.ids = random.Random(seed), seed, {}, 0
        children = [self.element(0) for _ in range(6)]
        self.whole, cut = (f"<r {AX}>{''.join(texts)}</r>" for texts in zip(*children))
        self.top = self.store(cut)

    def store(self, xml):
        name = f"part{self.seed}-{len(self.parts)}.xml"
        self.parts[name] = xml
        return name

    def element(self, depth):
        pick = self.pick
        name = pick.choice("abc")
        children = [
            self.element(depth + 1) if pick.random() < 0.75 else 2 * (str(pick.randrange(3)), )
            for _ in range(pick.randrange(1, 4) if depth < 4 else 0)] or [
                2 * (str(pick.randrange(3)), )]
        whole, cut = map("".join, zip(*children))
        rest = f" k='{pick.randrange(3)}'"
        if pick.random() > 0.15:
            return f"<{name}{rest}>{whole}</{name}>", f"<{name}{rest}>{cut}</{name}>"
        self.ids += 1
        tag = f"{name} ax:id='i{self.ids}'"
        targets = [
            self.store(f"<w {AX}><other/><{tag}{rest}>{cut}</{name}></w>")
            for _ in range(pick.choice([1, 1, 2]))]
        stub = f"<{tag}>{''.join(edge('/' + target) for target in targets)}</{name}>"
        if pick.random() < 0.2:
            stub = f"<{tag}>{edge(self.store(f'<w {AX}>{stub}</w>'))}</{name}>"
        return f"<{tag}{rest}>{whole}</{name}>", stub

    def query(self):
        pick = self.pick
        path = "/r"
        for _ in range(pick.randrange(1, 4)):
            name = pick.choice("abc*")
            path += pick.choice([
                f"/{name}", "/*", f"//{name}", f"//{name}", f"/descendant::{name}"])
            path += pick.choice([
                "", "", "", "[1]", "[2]", "[last()]", "[@k = 1]", "[@k = $v]", "[a]", "[not(b)]",
                "[b = '1']", "[.//c = $v]", "[text() = '2']", "[*/@k = '0'][1]", "[2][@k != 1]",
                "[. = '1' or c]"])
        path += pick.choice(6 * [""] +
                            ["/..", "/following-sibling::*[1]", "/@k/string()", "/text()"])
        form = pick.choice([
            "{}", "count({})", "({})[2]", "string-join({}, '|')",
            "for $x in {} return <x>{{$x}}</x>", "count({}), //c[a = '0']/@k/string()"])
        return form.format(
            pick.choice(3 * [path] + [f"{{{path}}}@{it}"
                                      for it in ("all", "master", "localORany")]))
